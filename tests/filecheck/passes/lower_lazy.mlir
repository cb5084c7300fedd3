// RUN: ogc-opt %s --lower-lazy | filecheck %s

builtin.module attributes {graph.lowered_to = "window-updates"} {
  // The loop stays with one thread, and each round is a region of its own.
  // CHECK:      scf.while
  // CHECK-NEXT:   %done = graph.finished %pq
  // CHECK-NEXT:   %more = arith.xori %done, %true
  // CHECK-NEXT:   scf.condition(%more)
  // CHECK-NEXT: } do {
  // CHECK-NEXT:   %ready = graph.dequeue %pq
  // CHECK-NEXT:   %[[QUEUE:[\w.-]+]] = rt.resolve %pq
  // CHECK:        rt.call "ogc_lazy_begin"(%[[QUEUE]])
  // CHECK-NEXT:   %[[SET:[\w.-]+]] = rt.resolve %ready
  // CHECK:        "omp.parallel"
  // CHECK:          %new = graph.checked add %{{[\w.-]+}}, %weight
  // CHECK-NEXT:     graph.update_priority min %pq[%dst], %new {place = 0 : i32, contention = #graph<contention written>, deferred}

  // After the barrier each thread unflags the vertices of its buffer, and pushes them as they are now.
  // CHECK:        "omp.barrier"
  // CHECK:        %[[BUFFERS:[\w.-]+]] = rt.field %{{[\w.-]+}}[lazy.buffers]
  // CHECK-NEXT:   %[[BUFFER:[\w.-]+]] = rt.own %[[BUFFERS]]
  // CHECK:        %[[COUNTS:[\w.-]+]] = rt.field %{{[\w.-]+}}[lazy.counts]
  // CHECK-NEXT:   %[[AT_BEGIN:[\w.-]+]] = rt.member %[[BUFFER]][list.begin]
  // CHECK-NEXT:   %[[BEGIN:[\w.-]+]] = rt.load %[[AT_BEGIN]]
  // CHECK:        scf.for %[[ITEM:[\w.-]+]] =
  // CHECK-NEXT:     %[[AT_VERTEX:[\w.-]+]] = rt.offset %[[BEGIN]][%[[ITEM]] * 4]
  // CHECK-NEXT:     %[[VERTEX:[\w.-]+]] = rt.load %[[AT_VERTEX]]
  // CHECK-NEXT:     %[[INDEX:[\w.-]+]] = arith.extui %[[VERTEX]]
  // CHECK-NEXT:     %[[AT_COUNT:[\w.-]+]] = rt.offset %[[COUNTS]][%[[INDEX]] * 4]
  // CHECK-NEXT:     %[[ZERO:[\w.-]+]] = arith.constant 0 : i32
  // CHECK-NEXT:     rt.store %[[AT_COUNT]], %[[ZERO]]
  // CHECK:          %[[ALL:[\w.-]+]] = rt.field %{{[\w.-]+}}[vector.data]
  // CHECK-NEXT:     %[[AGAIN:[\w.-]+]] = arith.extui %[[VERTEX]]
  // CHECK-NEXT:     %[[AT_NOW:[\w.-]+]] = rt.offset %[[ALL]][%[[AGAIN]] * 4]
  // CHECK-NEXT:     %[[NOW:[\w.-]+]] = rt.load %[[AT_NOW]]
  // CHECK:          rt.call "ogc_buckets_reserve"
  // CHECK:          rt.store %[[ENTRY:[\w.-]+]], %[[VERTEX]] :
  // CHECK:          %[[AT_PRIORITY:[\w.-]+]] = rt.offset %[[ENTRY]][
  // CHECK-NEXT:     rt.store %[[AT_PRIORITY]], %[[NOW]] :
  // CHECK:        %[[AT_TAIL:[\w.-]+]] = rt.member %[[BUFFER]][list.tail]
  // CHECK-NEXT:   rt.store %[[AT_TAIL]],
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
