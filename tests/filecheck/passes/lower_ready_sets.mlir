// RUN: ogc-opt %s --lower-ready-sets | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-prunes"} {
  // CHECK:      %[[VECTOR:[\w.-]+]] = rt.resolve %vector
  // CHECK:      %[[QUEUE:[\w.-]+]] = rt.call "ogc_queue_new"(%[[VECTOR]], %delta, %count,
  // CHECK-NEXT: %pq = builtin.unrealized_conversion_cast %[[QUEUE]]
  // CHECK-NEXT: rt.call "ogc_adapt_begin"(%[[QUEUE]], %cost)
  // CHECK:      "omp.parallel"
  // CHECK:        "ogc_buckets_reserve"

  // A dequeue gathers the live entries of the bucket that it opens.
  // CHECK:      %[[LENGTH:[\w.-]+]] = rt.call "ogc_adapt_open"
  // CHECK-NEXT: %[[SIZE:[\w.-]+]] = rt.call "ogc_team_size"(%[[LENGTH]])
  // CHECK-NEXT: "omp.parallel"(%[[SIZE]])
  // CHECK:        (%[[VERTEX:[\w.-]+]]: i32, %[[QUEUED:[\w.-]+]]: i32):
  // CHECK-NEXT:     %[[NOW:[\w.-]+]] = graph.load %{{[\w.-]+}}[%[[VERTEX]]]
  // CHECK-NEXT:     %[[LIVE:[\w.-]+]] = arith.cmpi eq, %[[NOW]], %[[QUEUED]]
  // CHECK-NEXT:     scf.if %[[LIVE]] {
  // CHECK:            rt.store %{{[\w.-]+}}, %[[VERTEX]] :
  // CHECK:      %[[READY:[\w.-]+]] = rt.call "ogc_set_gather"()
  // CHECK-NEXT: func.return %[[READY]]
  func.func @f(%vector: !graph.vector<i32>, %delta: i64, %count: i64, %cost: i64) -> !graph.vertexset {
    %pq = graph.priority_queue lower_first %vector coarsening allowed delta %delta : i64 buckets %count adapt %cost {adapts} : !graph.vector<i32> -> !graph.queue<i32>
    %ready = graph.dequeue %pq {adapts} : !graph.queue<i32>
    func.return %ready : !graph.vertexset
  }
}
