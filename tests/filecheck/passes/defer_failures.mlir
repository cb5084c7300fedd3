// RUN: ogc-opt %s --defer-failures | filecheck %s

builtin.module attributes {graph.lowered_to = "recycle-vectors"} {
  // CHECK:      ^bb0(%src: i32, %dst: i32, %weight: i32):
  // CHECK-NEXT:   %[[SEEN:[\w.-]+]] = graph.load %dist[%src]
  // CHECK-NEXT:   rt.attempt %pq, %dist[%src], %[[SEEN]] : !graph.queue<i32>, !graph.ref<i32>, i32 attributes {repeatable} {
  // CHECK-NEXT:     %old = graph.load %dist[%src]
  // CHECK:      %[[ANY:[\w.-]+]] = rt.call "ogc_has_deferred"()
  // CHECK-NEXT: scf.if %[[ANY]] {
  // CHECK-NEXT:   %[[QUEUE:[\w.-]+]] = builtin.unrealized_conversion_cast %pq
  // CHECK-NEXT:   %[[NO_TARGET:[\w.-]+]] = arith.constant -1
  // CHECK-NEXT:   rt.call "ogc_raise_deferred"(%[[QUEUE]], %[[NO_TARGET]])
  func.func @f(%pq: !graph.queue<i32>, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>) {
    %true = arith.constant true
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
}
