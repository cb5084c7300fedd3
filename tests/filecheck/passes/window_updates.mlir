// RUN: ogc-opt %s --window-updates | filecheck %s

builtin.module attributes {graph.lowered_to = "pull-levels"} {
  // The loop reads the round's edges, and drops what lands beyond the window.
  // CHECK:      %[[WIDTH:[\w.-]+]] = graph.knob window of "s1" for %g
  // CHECK-NEXT: %[[WINDOW:[\w.-]+]] = graph.window %pq, %g width %[[WIDTH]] summing %dist : !graph.ref<i32> {safe_sums = 2147483647 : i64}
  // CHECK-NEXT: scf.while
  // CHECK-NEXT:   graph.ordered_loop queue %pq : !graph.queue<i32> paused_by %[[WINDOW]] : !graph.window
  // CHECK:          %ready = graph.dequeue %pq
  // CHECK-NEXT:     %[[END:[\w.-]+]], %[[LIGHT:[\w.-]+]] = graph.window_round %[[WINDOW]] of %pq
  // CHECK-NEXT:     graph.apply_update_priority edges %[[LIGHT]] : !graph.edgeset<i32> from %ready
  // CHECK:            %new = graph.checked add %old, %weight
  // CHECK-NEXT:       %[[WITHIN:[\w.-]+]] = arith.cmpi sle, %new, %[[END]]
  // CHECK-NEXT:       scf.if %[[WITHIN]] {
  // CHECK-NEXT:         graph.update_priority min %pq[%dst], %new

  // A pull that queues nothing and a push make up for that.
  // CHECK:        %[[LAST:[\w.-]+]], %[[STARTED:[\w.-]+]] = graph.close_window %[[WINDOW]] of %pq
  // CHECK-NEXT:   scf.if %[[STARTED]] {
  // CHECK-NEXT:     %[[ALL:[\w.-]+]] = graph.priorities %pq
  // CHECK-NEXT:     graph.sweep pull %[[ALL]] beyond %[[LAST]] : !graph.ref<i32>, i32 edges %g
  // CHECK-NEXT:     (%[[SRC:[\w.-]+]]: i32, %[[DST:[\w.-]+]]: i32, %[[WEIGHT:[\w.-]+]]: i32):
  // CHECK-NEXT:       %[[OLD:[\w.-]+]] = graph.load %[[ALL]][%[[SRC]]]
  // CHECK:            %[[OFFER:[\w.-]+]] = graph.checked add %[[OLD]], %[[WEIGHT]]
  // CHECK:            rt.check {{.*}} else overflow {{.*}}null priority
  // CHECK-NEXT:       %[[INSIDE:[\w.-]+]] = arith.cmpi sle, %[[OFFER]], %[[LAST]]
  // CHECK:            %[[BEYOND:[\w.-]+]] = arith.xori %[[INSIDE]]
  // CHECK-NEXT:       scf.if %[[BEYOND]] {
  // CHECK-NEXT:         graph.reduce min %[[ALL]][%[[DST]]], %[[OFFER]]
  // CHECK:          graph.sweep push %[[ALL]] beyond %[[LAST]] : !graph.ref<i32>, i32 edges %g
  // CHECK-NOT:        scf.if
  // CHECK:            graph.update_priority min %pq
  // CHECK:        scf.condition(%[[STARTED]])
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
