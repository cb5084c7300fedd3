// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @queues(%vector: !graph.vector<i64>, %start: !graph.vertexset, %v: i32, %x: i64) {
  %q = graph.priority_queue lower_first %vector start %start coarsening allowed delta %x : i64 buckets %x adapt %x rescan %x : !graph.vector<i64> -> !graph.queue<i64>
  // CHECK: %q = graph.priority_queue lower_first %vector start %start coarsening allowed delta %x : i64 buckets %x adapt %x rescan %x : !graph.vector<i64> -> !graph.queue<i64>
  %all = graph.priority_queue higher_first %vector coarsening forbidden : !graph.vector<i64> -> !graph.queue<i64>
  // CHECK: %all = graph.priority_queue higher_first %vector coarsening forbidden : !graph.vector<i64> -> !graph.queue<i64>
  %ref = graph.priorities %q : !graph.queue<i64> -> !graph.ref<i64>
  // CHECK: %ref = graph.priorities %q : !graph.queue<i64> -> !graph.ref<i64>
  %done = graph.finished %all {family = 1 : i32, higher_first, may_repeat} : !graph.queue<i64>
  // CHECK: %done = graph.finished %all {family = 1 : i32, higher_first, may_repeat} : !graph.queue<i64>
  %settled = graph.finished_vertex %q[%v] : !graph.queue<i64>
  // CHECK: %settled = graph.finished_vertex %q[%v] : !graph.queue<i64>
  %now = graph.current_priority %q : !graph.queue<i64> -> i64
  // CHECK: %now = graph.current_priority %q : !graph.queue<i64> -> i64
  %next = graph.next_priority %q : !graph.queue<i64> -> i64
  // CHECK: %next = graph.next_priority %q : !graph.queue<i64> -> i64
  %count = graph.backlog %q : !graph.queue<i64>
  // CHECK: %count = graph.backlog %q : !graph.queue<i64>
  %ready = graph.dequeue %q : !graph.queue<i64>
  // CHECK: %ready = graph.dequeue %q : !graph.queue<i64>
  %reached = graph.reached %q : !graph.queue<i64>
  // CHECK: %reached = graph.reached %q : !graph.queue<i64>
  %order = graph.reached_in_order %all {higher_first} : !graph.queue<i64>
  // CHECK: %order = graph.reached_in_order %all {higher_first} : !graph.queue<i64>
  %fell = graph.update_priority min %q[%v], %x : !graph.queue<i64>, i64
  // CHECK: %fell = graph.update_priority min %q[%v], %x : !graph.queue<i64>, i64
  %moved = graph.update_priority sum %q[%v], %x floor %now : i64 {deferred} : !graph.queue<i64>, i64
  // CHECK: %moved = graph.update_priority sum %q[%v], %x floor %now : i64 {deferred} : !graph.queue<i64>, i64
  func.return
}
