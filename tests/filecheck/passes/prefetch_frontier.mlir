// RUN: ogc-opt %s --prefetch-frontier | filecheck %s

// CHECK: %[[DISTANCE:[0-9]+]] = arith.constant 8
// CHECK: %[[FAR:[0-9]+]] = arith.shrsi %[[DISTANCE]]
// CHECK: %[[NEAR:[0-9]+]] = arith.shrsi %[[DISTANCE]]
// CHECK: rt.share %span claim
// CHECK: rt.ahead %[[FAR]]
// CHECK: llvm.prefetch
// CHECK: rt.ahead %[[NEAR]]
// CHECK: llvm.prefetch
// CHECK: graph.out_edges
func.func @f(%span: !llvm.ptr, %more: i1, %g: !graph.edgeset<none>) {
  rt.share %span attributes {prefetch = 8 : i64} claim {
    rt.claimed %more
  } do {
  ^bb0(%v: i32):
    %first, %last = graph.out_edges %g[%v] : !graph.edgeset<none>
    %u = graph.target %g[%first] : !graph.edgeset<none>
  }
  func.return
}

// The data at the first targets comes last.
// CHECK-LABEL: @at_targets
// CHECK: rt.string "prefetch:whole:s1"
// CHECK: ogc_knob
// CHECK-COUNT-3: rt.ahead
// CHECK: graph.target
// CHECK: llvm.prefetch
func.func @at_targets(%span: !llvm.ptr, %more: i1, %g: !graph.edgeset<none>, %x: !graph.ref<i32>) {
  rt.share %span attributes {prefetch = "s1"} claim {
    rt.claimed %more
  } do {
  ^bb0(%v: i32):
    %first, %last = graph.out_edges %g[%v] : !graph.edgeset<none>
    %u = graph.target %g[%first] : !graph.edgeset<none>
    %there = graph.load %x[%u] : !graph.ref<i32> -> i32
  }
  func.return
}

// Of three vectors, the one behind two tests is left out.
// CHECK-LABEL: @rare
// CHECK-COUNT-2: llvm.prefetch
// CHECK-NOT: llvm.prefetch
func.func @rare(%span: !llvm.ptr, %more: i1, %x: !graph.ref<i1>, %y: !graph.ref<i1>, %z: !graph.ref<i1>) {
  rt.share %span attributes {prefetch = 8 : i64} claim {
    rt.claimed %more
  } do {
  ^bb0(%v: i32):
    %first = graph.load %x[%v] : !graph.ref<i1> -> i1
    scf.if %first {
      %second = graph.load %y[%v] : !graph.ref<i1> -> i1
      scf.if %second {
        %third = graph.load %z[%v] : !graph.ref<i1> -> i1
      }
    }
  }
  func.return
}
