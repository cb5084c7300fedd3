// RUN: ogc-opt %s --lower-work-loops | filecheck %s
// RUN: ogc-opt %s --lower-shares | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-containers"} {
  // CHECK:      %delta = rt.field %buckets[buckets.delta]
  // CHECK-NEXT: %two = arith.constant 2
  // CHECK-NEXT: scf.while
  // CHECK-NEXT:   %more = rt.call "ogc_has_deferred"()
  // CHECK-NEXT:   scf.condition(%more)
  // CHECK:        scf.for %[[ITEM:[\w.-]+]] = %begin_1 to %end_1
  // CHECK-NEXT:     %[[ADDRESS:[\w.-]+]] = rt.offset %items_1[%[[ITEM]] * 8]
  // CHECK-NEXT:     %v = rt.load %[[ADDRESS]]
  // CHECK:          %[[FURTHER:[\w.-]+]] = arith.addi %[[ITEM]], %two
  // CHECK:          %[[LAST:[\w.-]+]] = arith.subi %limit_1,
  // CHECK-NEXT:     %[[AHEAD:[\w.-]+]] = arith.minsi %[[FURTHER]], %[[LAST]]
  // CHECK-NEXT:     %[[THERE:[\w.-]+]] = rt.offset %items_1[%[[AHEAD]] * 8]
  // CHECK-NEXT:     %next = rt.load %[[THERE]]
  // CHECK-NEXT:     "test.op"(%v, %priority, %next, %delta)
  func.func @f(%span: !rt.struct<span>, %buckets: !rt.struct<buckets>) {
    rt.work_loop %span claim {
      %more = rt.call "ogc_has_deferred"() : () -> i1
      rt.claimed %more
    } do {
    ^bb0(%v: i32, %priority: i32):
      %delta = rt.field %buckets[buckets.delta] : i64
      %two = arith.constant 2 : i64
      %next = rt.ahead %two
      "test.op"(%v, %priority, %next, %delta) : (i32, i32, i32, i64) -> ()
    }
    func.return
  }
}
