// RUN: ogc-opt %s --size-buckets | filecheck %s

builtin.module attributes {graph.lowered_to = "raise-ordered-loops"} {
  // CHECK:      %[[COUNT:[\w.-]+]] = graph.knob num_buckets of "s1" -> i64
  // CHECK-NEXT: %[[DELTA:[\w.-]+]] = graph.knob delta of "s1" for %g : !graph.edgeset<i32> -> i64
  // CHECK-NEXT: %pq = graph.priority_queue lower_first %vector coarsening allowed delta %[[DELTA]] : i64 buckets %[[COUNT]] :
  func.func @f(%vector: !graph.vector<i32>, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>) {
    %true = arith.constant true
    %pq = graph.priority_queue lower_first %vector coarsening allowed : !graph.vector<i32> -> !graph.queue<i32>
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "s1"} while {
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

  // A queue that no loop governs gets no delta.
  // CHECK-LABEL: @exact
  // CHECK-NEXT:  %[[OTHER:[\w.-]+]] = graph.knob num_buckets of "" -> i64
  // CHECK-NEXT:  coarsening allowed buckets %[[OTHER]] {
  func.func @exact(%vector: !graph.vector<i32>) {
    %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 1 : i32} : !graph.vector<i32> -> !graph.queue<i32>
    func.return
  }
}
