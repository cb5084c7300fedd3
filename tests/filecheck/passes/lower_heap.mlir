// RUN: ogc-opt %s --lower-heap | filecheck %s

builtin.module attributes {graph.lowered_to = "flatten-neighbors"} {
  // CHECK-LABEL: func.func @unwatched
  // CHECK-NOT:  omp.
  // CHECK:      rt.call "ogc_heap_advance"
  // CHECK-NEXT: scf.while
  // CHECK-NEXT:   %[[SRC:[\w.-]+]] = rt.call "ogc_heap_next"
  // CHECK:          graph.out_edges %g[%[[SRC]]]
  // CHECK:          graph.update_priority min %pq{{.*}}is_heap, place = 0 : i32} :
  // CHECK-NOT:  {{omp|any_order}}
  func.func @unwatched(%pq: !graph.queue<i32>, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>) {
    %true = arith.constant true
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "s1"} while {
      %done = graph.finished %pq {family = 0 : i32, has_heap, is_heap} : !graph.queue<i32>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq {family = 0 : i32, has_heap, is_heap} : !graph.queue<i32>
      graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
      ^bb0(%src: i32, %dst: i32, %weight: i32):
        %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
        %new = graph.checked add %old, %weight : i32
        %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, has_heap, is_heap, place = 0 : i32} : !graph.queue<i32>, i32
        graph.yield
      }
      graph.next_round
    }
    func.return
  }

  // CHECK-LABEL: func.func @counts_rounds
  // CHECK:      %ready = graph.dequeue
  // CHECK:      %[[ONE:[\w.-]+]] = arith.constant 1 : i32
  // CHECK-NEXT: "omp.parallel"(%[[ONE]])
  // CHECK:        graph.update_priority min %pq{{.*}}is_heap, place = 0 : i32} :
  // CHECK:      graph.print
  func.func @counts_rounds(%pq: !graph.queue<i32>, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>) {
    %true = arith.constant true
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "s1"} while {
      %done = graph.finished %pq {family = 0 : i32, has_heap, is_heap} : !graph.queue<i32>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq {family = 0 : i32, has_heap, is_heap} : !graph.queue<i32>
      graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
      ^bb0(%src: i32, %dst: i32, %weight: i32):
        %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
        %new = graph.checked add %old, %weight : i32
        %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, has_heap, is_heap, place = 0 : i32} : !graph.queue<i32>, i32
        graph.yield
      }
      graph.print %true : i1
      graph.next_round
    }
    func.return
  }
}
