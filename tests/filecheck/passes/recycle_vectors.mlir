// RUN: ogc-opt %s --recycle-vectors | filecheck %s

builtin.module attributes {graph.lowered_to = "rescan-queues"} {
  // CHECK:      %vector = graph.new_vector(%fill : i32) {recycled}
  // CHECK-NEXT: %unfilled = graph.new_vector : !graph.vector<i32>
  // CHECK:      graph.store %dist[%v], %fill {recycled}
  // CHECK:      graph.update_priority min %pq[%dst], %new {place = 0 : i32, recycled}
  func.func @f(%g: !graph.edgeset<i32>, %fill: i32, %v: i32, %true: i1) {
    %vector = graph.new_vector(%fill : i32) : !graph.vector<i32>
    %unfilled = graph.new_vector : !graph.vector<i32>
    %dist = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
    graph.store %dist[%v], %fill : !graph.ref<i32>, i32
    %pq = graph.priority_queue lower_first %vector coarsening allowed : !graph.vector<i32> -> !graph.queue<i32>
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {schedule = #graph.schedule<recycle = 1>} while {
      %done = graph.finished %pq : !graph.queue<i32>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq : !graph.queue<i32>
      graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
      ^bb0(%src: i32, %dst: i32, %weight: i32):
        %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
        %new = graph.checked add %old, %weight : i32
        %changed = graph.update_priority min %pq[%dst], %new {place = 0 : i32} : !graph.queue<i32>, i32
        graph.yield
      }
      graph.next_round
    }
    func.return
  }
}
