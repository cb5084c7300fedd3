// RUN: ogc-opt %s --lower-eager | filecheck %s

builtin.module attributes {graph.lowered_to = "window-updates"} {
  // CHECK:      %[[IS_OPEN:[\w.-]+]] = rt.alloca 1 : !graph.ref<i1>
  // CHECK-NEXT: %[[FALSE:[\w.-]+]] = arith.constant false
  // CHECK-NEXT: graph.store %[[IS_OPEN]][], %[[FALSE]]
  // CHECK-NEXT: %[[K_SLOT:[\w.-]+]] = rt.alloca 1 : !graph.ref<i32>
  // CHECK-NEXT: %[[THREADS:[\w.-]+]] = rt.alloca 1 : !graph.ref<i32>
  // CHECK:      %[[SIZE:[\w.-]+]] = graph.load %[[THREADS]][]
  // CHECK-NEXT: "omp.parallel"(%[[SIZE]])
  // CHECK-NEXT:   scf.while
  // CHECK-NEXT:     %[[OPEN:[\w.-]+]] = graph.load %[[IS_OPEN]][]
  // CHECK-NEXT:     scf.if %[[OPEN]] {

  // Every thread: the live entries of the open bucket, with the floor that thread 0 has handed over.
  // CHECK-NEXT:       %[[FLOOR:[\w.-]+]] = graph.load %[[K_SLOT]][]
  // CHECK-NEXT:       %[[ALL:[\w.-]+]] = graph.priorities %pq
  // CHECK-NEXT:       %[[QUEUE:[\w.-]+]] = rt.resolve %pq
  // CHECK-NEXT:       %[[BUCKETS:[\w.-]+]] = rt.field %[[QUEUE]][queue.buckets]
  // CHECK:            rt.call "ogc_buckets_begin_round"(%[[BUCKETS]],
  // CHECK-NEXT:       %[[SPAN:[\w.-]+]] = rt.alloca 5 : !rt.struct<span>
  // CHECK-NEXT:       rt.work_loop %[[SPAN]]
  // CHECK:              %[[FOUND:[\w.-]+]] = rt.call "ogc_buckets_claim"(%[[SPAN]], %[[BUCKETS]],
  // CHECK-NEXT:         rt.claimed %[[FOUND]]
  // CHECK-NEXT:       } do {
  // CHECK-NEXT:       (%src: i32, %[[QUEUED:[\w.-]+]]: i32):
  // CHECK-NEXT:         %[[NOW:[\w.-]+]] = graph.load %[[ALL]][%src] {contention = #graph<contention written>}
  // CHECK-NEXT:         %[[LIVE:[\w.-]+]] = arith.cmpi eq, %[[NOW]], %[[QUEUED]]
  // CHECK-NEXT:         scf.if %[[LIVE]] {
  // CHECK-NEXT:           %[[FIRST:[\w.-]+]], %[[LAST:[\w.-]+]] = graph.out_edges %g[%src]
  // CHECK:                scf.for %[[EDGE:[\w.-]+]] = %[[FIRST]] to %[[LAST]]
  // CHECK-NEXT:             %dst = graph.target %g[%[[EDGE]]]
  // CHECK-NEXT:             graph.update_priority sum %pq[%dst], %minus_one floor %[[FLOOR]] : i32 {place = 0 : i32, contention = #graph<contention written>}

  // Thread 0, between two barriers: the condition, the next bucket, and what the others need.
  // CHECK:            rt.call "ogc_buckets_end_round"(%[[BUCKETS]])
  // CHECK:          "omp.barrier"
  // CHECK-NEXT:     "omp.master"
  // CHECK-NEXT:       %done = graph.finished %pq
  // CHECK-NEXT:       %more = arith.xori %done, %true
  // CHECK-NEXT:       graph.store %[[IS_OPEN]][], %more
  // CHECK-NEXT:       scf.if %more {
  // CHECK-NEXT:         %[[OWN_QUEUE:[\w.-]+]] = rt.resolve %pq
  // CHECK-NEXT:         %[[OWN_BUCKETS:[\w.-]+]] = rt.field %[[OWN_QUEUE]][queue.buckets]
  // CHECK-NEXT:         rt.call "ogc_buckets_announce"(%[[OWN_BUCKETS]])
  // CHECK-NEXT:         %[[NEXT_K:[\w.-]+]] = graph.current_priority %pq
  // CHECK-NEXT:         graph.store %[[K_SLOT]][], %[[NEXT_K]]
  // CHECK-NEXT:         %[[EDGES:[\w.-]+]] = rt.resolve %g
  // CHECK-NEXT:         %[[WANTED:[\w.-]+]] = rt.call "ogc_buckets_team_size"(%[[OWN_BUCKETS]], %[[EDGES]])
  // CHECK-NEXT:         graph.store %[[THREADS]][], %[[WANTED]]
  // CHECK:          "omp.barrier"
  // CHECK-NEXT:     %[[STILL_OPEN:[\w.-]+]] = graph.load %[[IS_OPEN]][]
  // CHECK-NEXT:     %[[NEXT_SIZE:[\w.-]+]] = graph.load %[[THREADS]][]
  // CHECK-NEXT:     %[[FITS:[\w.-]+]] = arith.cmpi eq, %[[NEXT_SIZE]], %[[SIZE]]
  // CHECK-NEXT:     %[[STAYS:[\w.-]+]] = arith.andi %[[STILL_OPEN]], %[[FITS]]
  // CHECK-NEXT:     scf.condition(%[[STAYS]])
  func.func @f(%pq: !graph.queue<i32>, %g: !graph.edgeset<none>) {
    %true = arith.constant true
    %minus_one = arith.constant -1 : i32
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<none> attributes {label = "s1"} while {
      %done = graph.finished %pq : !graph.queue<i32>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq : !graph.queue<i32>
      %k = graph.current_priority %pq : !graph.queue<i32> -> i32
      graph.apply_update_priority edges %g : !graph.edgeset<none> from %ready do {
      ^bb0(%src: i32, %dst: i32):
        %changed = graph.update_priority sum %pq[%dst], %minus_one floor %k : i32 {place = 0 : i32} : !graph.queue<i32>, i32
        graph.yield
      }
      graph.next_round
    }
    func.return
  }
}
