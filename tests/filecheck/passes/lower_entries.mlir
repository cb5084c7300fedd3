// RUN: ogc-opt %s --lower-entries | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-queues"} {
  // CHECK-LABEL: func.func @f
  // CHECK-NOT: graph.global
  // CHECK: rt.context
  func.func @f(%x: i32) -> i32 attributes {graph.entry} {
    %total = graph.global @total : !graph.ref<i32>
    graph.store %total[], %x : !graph.ref<i32>, i32
    func.return %x : i32
  }

  // CHECK-LABEL: func.func public @entry.f
  // CHECK: ogc_make_globals
  // CHECK: rt.load
  // CHECK: func.call @f
  // CHECK: rt.store
}
