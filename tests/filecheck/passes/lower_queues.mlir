// RUN: ogc-opt %s --lower-queues | filecheck %s

builtin.module attributes {graph.prepared} {
  // CHECK-LABEL: @make
  // CHECK: ogc_queue_new
  // CHECK: ogc_queue_open
  // CHECK: ogc_set_gather
  func.func @make(%vector: !graph.vector<i32>) {
    %q = graph.priority_queue "lower_first" %vector coarsening "forbidden" : !graph.vector<i32> -> !graph.queue<i32>
    %ready = graph.dequeue %q : !graph.queue<i32>
    func.return
  }

  // CHECK-LABEL: @contended
  // CHECK: llvm.load {{.*}} atomic monotonic
  // CHECK: llvm.cmpxchg
  // CHECK: ogc_queue_reserve
  func.func @contended(%q: !graph.queue<i32>, %v: i32, %x: i32) {
    %0 = graph.update_priority "min" %q[%v], %x {sharing = "written"} : !graph.queue<i32>, i32
    func.return
  }

  // CHECK-LABEL: @alone
  // CHECK-NOT: monotonic
  // CHECK: ogc_queue_reserve
  func.func @alone(%q: !graph.queue<i32>, %v: i32, %x: i32) {
    %0 = graph.update_priority "min" %q[%v], %x : !graph.queue<i32>, i32
    func.return
  }
}
