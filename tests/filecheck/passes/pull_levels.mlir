// RUN: ogc-opt %s --pull-levels | filecheck %s

builtin.module attributes {graph.lowered_to = "defer-failures"} {
  // CHECK:      %[[DIVISOR:[\w.-]+]] = graph.knob pull of "s1" for %g
  // CHECK-NEXT: %[[LEVELS:[\w.-]+]] = graph.levels %pq, %g divisor %[[DIVISOR]] summing %dist {safe_sums = 2147483647 : i64, reads_weights}
  // CHECK-NEXT: scf.while
  // CHECK-NEXT:   graph.ordered_loop {{.*}} paused_by %[[LEVELS]] : !graph.levels
  // CHECK:        %[[LEVEL:[\w.-]+]], %[[PAUSED:[\w.-]+]] = graph.take_level %[[LEVELS]] of %pq
  // CHECK-NEXT:   scf.if %[[PAUSED]] {
  // CHECK-NEXT:     %[[ALL:[\w.-]+]] = graph.priorities %pq
  // CHECK-NEXT:     graph.sweep pull_level %[[ALL]] beyond %[[LEVEL]] : !graph.ref<i32>, i32 edges %g
  // CHECK-NEXT:     ^{{bb.}}(%[[SRC:[\w.-]+]]: i32, %[[DST:[\w.-]+]]: i32, %[[WEIGHT:[\w.-]+]]: i32):
  // CHECK-NEXT:       %[[OLD:[\w.-]+]] = graph.load %dist[%[[SRC]]]
  // CHECK-NEXT:       %[[NEW:[\w.-]+]] = graph.checked add %[[OLD]], %[[WEIGHT]]
  // CHECK-NEXT:       graph.update_priority min %pq[%[[DST]]], %[[NEW]]
  // CHECK:        scf.condition(%[[PAUSED]])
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
