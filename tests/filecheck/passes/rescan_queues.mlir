// RUN: ogc-opt %s --rescan-queues | filecheck %s

builtin.module attributes {graph.lowered_to = "split-by-sign"} {
  // CHECK:      %[[DIVISOR:[\w.-]+]] = graph.knob rescan of "s1" -> i64
  // CHECK-NEXT: %pq = graph.priority_queue lower_first %vector coarsening forbidden rescan %[[DIVISOR]] {rescans}
  // CHECK:      graph.update_priority sum %pq[%dst], %minus_one floor %k : i32 {place = 0 : i32, rescans}
  func.func @f(%vector: !graph.vector<i32>, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>) {
    %true = arith.constant true
    %minus_one = arith.constant -1 : i32
    %pq = graph.priority_queue lower_first %vector coarsening forbidden : !graph.vector<i32> -> !graph.queue<i32>
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "s1"} while {
      %done = graph.finished %pq : !graph.queue<i32>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq : !graph.queue<i32>
      %k = graph.current_priority %pq : !graph.queue<i32> -> i32
      graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
      ^bb0(%src: i32, %dst: i32, %weight: i32):
        %changed = graph.update_priority sum %pq[%dst], %minus_one floor %k : i32 {place = 0 : i32} : !graph.queue<i32>, i32
        graph.yield
      }
      graph.next_round
    }
    func.return
  }
}
