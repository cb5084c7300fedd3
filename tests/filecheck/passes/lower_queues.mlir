// RUN: ogc-opt %s --lower-queues | filecheck %s

builtin.module attributes {graph.lowered_to = "vectorize-edges"} {
  // CHECK-LABEL: @contended
  // CHECK:      %[[ADDRESS:[\w.-]+]] = rt.offset
  // CHECK-NEXT: %[[FIRST_SEEN:[\w.-]+]] = rt.load %[[ADDRESS]] {atomic}
  // CHECK:      scf.while (%[[OLD:[\w.-]+]] = %[[FIRST_SEEN]]
  // CHECK-NEXT:   %[[WINS:[\w.-]+]] = arith.cmpi slt, %x, %[[OLD]]
  // CHECK:        scf.if %[[WINS]]
  // CHECK:          rt.compare_and_swap %[[ADDRESS]], %[[OLD]], %x
  // CHECK:      "ogc_buckets_reserve"
  func.func @contended(%pq: !graph.queue<i32>, %v: i32, %x: i32) {
    %0 = graph.update_priority min %pq[%v], %x {contention = #graph<contention written>} : !graph.queue<i32>, i32
    func.return
  }

  // CHECK-LABEL: @alone
  // CHECK-NOT:   atomic
  // CHECK:       "ogc_buckets_reserve"
  func.func @alone(%pq: !graph.queue<i32>, %v: i32, %x: i32) {
    %0 = graph.update_priority min %pq[%v], %x : !graph.queue<i32>, i32
    func.return
  }

  // A queue that rescans is refilled before anyone looks at it.
  // CHECK-LABEL: @finished
  // CHECK-NEXT:  %[[QUEUE:[\w.-]+]] = rt.resolve %pq
  // CHECK-NEXT:  %[[BUCKETS:[\w.-]+]] = rt.field %[[QUEUE]][queue.buckets]
  // CHECK-NEXT:  rt.call "ogc_rescan_refill"(%[[QUEUE]])
  // CHECK-NEXT:  %[[KEY:[\w.-]+]] = rt.call "ogc_buckets_lowest"(%[[BUCKETS]])
  // CHECK-NEXT:  %[[NO_KEY:[\w.-]+]] = arith.constant 9223372036854775807
  // CHECK-NEXT:  %done = arith.cmpi eq, %[[KEY]], %[[NO_KEY]]
  func.func @finished(%pq: !graph.queue<i32>) {
    %done = graph.finished %pq {rescans} : !graph.queue<i32>
    func.return
  }
}
