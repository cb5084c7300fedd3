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

  // CHECK-LABEL: @nested
  // CHECK:        scf.for %[[INNER:[\w.-]+]] = %begin_3 to %end_3
  // CHECK:          arith.addi %[[INNER]], %two
  // CHECK:          arith.subi %limit_3,
  func.func @nested(%outer: !rt.struct<span>, %inner: !rt.struct<span>, %more: i1, %two: i64) {
    rt.work_loop %outer claim {
      rt.claimed %more
    } do {
    ^bb0(%iteration: i32):
      rt.work_loop %inner claim {
        rt.claimed %more
      } do {
      ^bb1(%v: i32):
        %next = rt.ahead %two
        "test.op"(%next) : (i32) -> ()
      }
    }
    func.return
  }
}
