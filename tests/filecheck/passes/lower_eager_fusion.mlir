// RUN: ogc-opt %s --lower-eager-fusion | filecheck %s

builtin.module attributes {graph.lowered_to = "window-updates"} {
  // A thread that can claim no more takes what it has pushed itself.
  // CHECK:      %[[THRESHOLD:[\w.-]+]] = graph.knob fusion_threshold of "s1" -> i64
  // CHECK:      "omp.parallel"
  // CHECK:        %[[QUEUE:[\w.-]+]] = rt.resolve %pq
  // CHECK-NEXT:   %[[BUCKETS:[\w.-]+]] = rt.field %[[QUEUE]][queue.buckets]
  // CHECK:        %[[SPAN:[\w.-]+]] = rt.alloca 5 : !rt.struct<span>
  // CHECK-NEXT:   rt.work_loop %[[SPAN]]
  // CHECK:          %[[CLAIMED:[\w.-]+]] = rt.call "ogc_buckets_claim"(%[[SPAN]], %[[BUCKETS]],
  // CHECK:          %[[IDLE:[\w.-]+]] = arith.xori %[[CLAIMED]], %true
  // CHECK-NEXT:     %[[FOUND:[\w.-]+]] = scf.if %[[IDLE]] -> (i1) {
  // CHECK-NEXT:       %[[EDGES:[\w.-]+]] = rt.resolve %g
  // CHECK-NEXT:       %[[OWN:[\w.-]+]] = rt.call "ogc_fusion_take_own"(%[[SPAN]], %[[QUEUE]], %[[THRESHOLD]], %[[EDGES]])
  // CHECK-NEXT:       scf.yield %[[OWN]]
  // CHECK-NEXT:     } else {
  // CHECK-NEXT:       scf.yield %[[CLAIMED]]
  // CHECK-NEXT:     }
  // CHECK-NEXT:     rt.claimed %[[FOUND]]

  // The source's priority is read once for all its edges.
  // CHECK:          %[[FIRST:[\w.-]+]], %[[LAST:[\w.-]+]] = graph.out_edges %g[%src]
  // CHECK-NEXT:     %[[OLD:[\w.-]+]] = graph.load %dist[%src] {place = 0 : i32, contention = #graph<contention written>}
  // CHECK:          scf.for %[[EDGE:[\w.-]+]] = %[[FIRST]] to %[[LAST]]
  // CHECK-NEXT:       %dst = graph.target %g[%[[EDGE]]]
  // CHECK-NEXT:       %weight = graph.weight %g[%[[EDGE]]]
  // CHECK-NEXT:       %new = graph.checked add %[[OLD]], %weight
  // CHECK-NEXT:       graph.update_priority min %pq[%dst], %new {place = 0 : i32, contention = #graph<contention written>}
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

  // A loop that asks for another strategy is left alone.
  // CHECK-LABEL: @other
  // CHECK:       graph.ordered_loop {{.*}}#graph.schedule<priority_update = lazy>
  func.func @other(%pq: !graph.queue<i32>, %g: !graph.edgeset<i32>, %dist: !graph.ref<i32>) {
    %true = arith.constant true
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {schedule = #graph.schedule<priority_update = lazy>} while {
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
