// RUN: ogc-opt %s --prefetch-frontier | filecheck %s

builtin.module attributes {graph.lowered_to = "select-batches"} {
  // CHECK: %[[DISTANCE:\w+]] = arith.constant 32
  // CHECK: %[[FAR:\w+]] = arith.shrsi %[[DISTANCE]]
  // CHECK: %[[NEAR:\w+]] = arith.shrsi %[[DISTANCE]]
  // CHECK: rt.work_loop %span claim
  // CHECK: rt.ahead %[[FAR]]
  // CHECK: rt.prefetch
  // CHECK: rt.ahead %[[NEAR]]
  // CHECK: rt.prefetch
  // CHECK: graph.out_edges
  func.func @f(%span: !rt.struct<span>, %more: i1, %g: !graph.edgeset<none>) {
    rt.work_loop %span attributes {prefetch} claim {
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
  // CHECK: graph.knob prefetch of "s1"
  // CHECK-COUNT-3: rt.ahead
  // CHECK: graph.target
  // CHECK: rt.prefetch
  func.func @at_targets(%span: !rt.struct<span>, %more: i1, %g: !graph.edgeset<none>, %x: !graph.ref<i32>) {
    rt.work_loop %span attributes {prefetch, label = "s1"} claim {
      rt.claimed %more
    } do {
    ^bb0(%v: i32):
      %first, %last = graph.out_edges %g[%v] : !graph.edgeset<none>
      %u = graph.target %g[%first] : !graph.edgeset<none>
      %there = graph.load %x[%u] : !graph.ref<i32> -> i32
    }
    func.return
  }

  // A loop that will be batched asks for its own row, and for where a winner's is.
  // CHECK-LABEL:   @batched
  // CHECK-COUNT-1: rt.ahead
  // CHECK-NOT:     rt.ahead
  // CHECK:         graph.out_edges
  // CHECK-COUNT-2: rt.prefetch
  // CHECK:         scf.for
  // CHECK:         rt.prefetch
  // CHECK-NEXT:    graph.update_priority
  func.func @batched(%span: !rt.struct<span>, %more: i1, %g: !graph.edgeset<none>, %pq: !graph.queue<i32>, %one: i64) {
    rt.work_loop %span attributes {prefetch} claim {
      rt.claimed %more
    } do {
    ^bb0(%v: i32):
      %first, %last = graph.out_edges %g[%v] : !graph.edgeset<none>
      scf.for %edge = %first to %last step %one : i64 {
        %u = graph.target %g[%edge] : !graph.edgeset<none>
        %changed = graph.update_priority min %pq[%u], %v : !graph.queue<i32>, i32
      } {graph.any_order}
    }
    func.return
  }

  // Of three vectors, the one behind two tests is left out.
  // CHECK-LABEL: @rare
  // CHECK-COUNT-2: rt.prefetch
  // CHECK-NOT: rt.prefetch
  func.func @rare(%span: !rt.struct<span>, %more: i1, %x: !graph.ref<i1>, %y: !graph.ref<i1>, %z: !graph.ref<i1>) {
    rt.work_loop %span attributes {prefetch} claim {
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
}
