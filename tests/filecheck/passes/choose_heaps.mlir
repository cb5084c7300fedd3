// RUN: ogc-opt %s --choose-heaps | filecheck %s

builtin.module attributes {graph.lowered_to = "size-buckets"} {
  // CHECK-LABEL: func.func @asked
  // CHECK-NOT:  graph.knob delta
  // CHECK:      graph.priority_queue lower_first %vector coarsening allowed {family = 0 : i32, is_heap, has_heap}
  // CHECK:      graph.update_priority {{.*}}is_heap
  func.func @asked(%g: !graph.edgeset<i32>, %vector: !graph.vector<i32>, %count: i32) {
    %true = arith.constant true
    %dist = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
    %delta = graph.knob delta of "s1" -> i64
    %pq = graph.priority_queue lower_first %vector coarsening allowed delta %delta : i64 {family = 0 : i32} : !graph.vector<i32> -> !graph.queue<i32>
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "s1", schedule = #graph.schedule<priority_update = heap>} while {
      %done = graph.finished %pq {family = 0 : i32} : !graph.queue<i32>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq {family = 0 : i32} : !graph.queue<i32>
      graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
      ^bb0(%src: i32, %dst: i32, %weight: i32):
        %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
        %new = graph.checked add %old, %weight : i32
        %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, place = 0 : i32} : !graph.queue<i32>, i32
        graph.yield
      }
      graph.next_round
    }
    func.return
  }

  // CHECK-LABEL: func.func @single_vertices
  // CHECK:      graph.dequeue_vertex %pq {{.*}}is_heap
  func.func @single_vertices(%vector: !graph.vector<i32>, %count: i32) {
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %pq = graph.priority_queue lower_first %vector coarsening forbidden {family = 1 : i32} : !graph.vector<i32> -> !graph.queue<i32>
      %v = graph.dequeue_vertex %pq {family = 1 : i32} : !graph.queue<i32>
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: func.func @one_large_queue
  // CHECK-NOT:  is_heap
  func.func @one_large_queue(%vector: !graph.vector<i32>) {
    %pq = graph.priority_queue lower_first %vector coarsening forbidden {family = 5 : i32} : !graph.vector<i32> -> !graph.queue<i32>
    %v = graph.dequeue_vertex %pq {family = 5 : i32} : !graph.queue<i32>
    func.return
  }

  // CHECK-LABEL: func.func @exact_and_alone
  // CHECK:      graph.dequeue %pq {{.*}}is_heap
  func.func @exact_and_alone(%g: !graph.edgeset<f64>, %vector: !graph.vector<f64>, %count: i32) {
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %true = arith.constant true
      %dist = graph.elements %vector : !graph.vector<f64> -> !graph.ref<f64>
      %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 2 : i32} : !graph.vector<f64> -> !graph.queue<f64>
      graph.ordered_loop queue %pq : !graph.queue<f64> edges %g : !graph.edgeset<f64> attributes {label = "s1"} while {
        %done = graph.finished %pq {family = 2 : i32} : !graph.queue<f64>
        %more = arith.xori %done, %true : i1
        graph.condition %more
      } do {
        %ready = graph.dequeue %pq {family = 2 : i32} : !graph.queue<f64>
        graph.apply_update_priority edges %g : !graph.edgeset<f64> from %ready do {
        ^bb0(%src: i32, %dst: i32, %weight: f64):
          %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<f64> -> f64
          %new = arith.addf %old, %weight : f64
          %changed = graph.update_priority min %pq[%dst], %new {family = 2 : i32, place = 0 : i32} : !graph.queue<f64>, f64
          graph.yield
        }
        graph.next_round
      }
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: func.func @with_threads
  // CHECK-NOT:  is_heap
  func.func @with_threads(%g: !graph.edgeset<f64>, %vector: !graph.vector<f64>, %count: i32) {
    %true = arith.constant true
    %dist = graph.elements %vector : !graph.vector<f64> -> !graph.ref<f64>
    %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 3 : i32} : !graph.vector<f64> -> !graph.queue<f64>
    graph.ordered_loop queue %pq : !graph.queue<f64> edges %g : !graph.edgeset<f64> attributes {label = "s1"} while {
      %done = graph.finished %pq {family = 3 : i32} : !graph.queue<f64>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq {family = 3 : i32} : !graph.queue<f64>
      graph.apply_update_priority edges %g : !graph.edgeset<f64> from %ready do {
      ^bb0(%src: i32, %dst: i32, %weight: f64):
        %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<f64> -> f64
        %new = arith.addf %old, %weight : f64
        %changed = graph.update_priority min %pq[%dst], %new {family = 3 : i32, place = 0 : i32} : !graph.queue<f64>, f64
        graph.yield
      }
      graph.next_round
    }
    func.return
  }

  // CHECK-LABEL: func.func @with_a_delta
  // CHECK-NOT:  is_heap
  func.func @with_a_delta(%g: !graph.edgeset<f64>, %vector: !graph.vector<f64>, %count: i32) {
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %true = arith.constant true
      %dist = graph.elements %vector : !graph.vector<f64> -> !graph.ref<f64>
      %delta = graph.knob delta of "s1" -> f64
      %pq = graph.priority_queue lower_first %vector coarsening allowed delta %delta : f64 {family = 4 : i32} : !graph.vector<f64> -> !graph.queue<f64>
      graph.ordered_loop queue %pq : !graph.queue<f64> edges %g : !graph.edgeset<f64> attributes {label = "s1"} while {
        %done = graph.finished %pq {family = 4 : i32} : !graph.queue<f64>
        %more = arith.xori %done, %true : i1
        graph.condition %more
      } do {
        %ready = graph.dequeue %pq {family = 4 : i32} : !graph.queue<f64>
        graph.apply_update_priority edges %g : !graph.edgeset<f64> from %ready do {
        ^bb0(%src: i32, %dst: i32, %weight: f64):
          %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<f64> -> f64
          %new = arith.addf %old, %weight : f64
          %changed = graph.update_priority min %pq[%dst], %new {family = 4 : i32, place = 0 : i32} : !graph.queue<f64>, f64
          graph.yield
        }
        graph.next_round
      }
      graph.yield
    }
    func.return
  }
}
