// RUN: ogc-opt %s --lower-checks | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-work-loops"} {
  func.func @f(%a: i32, %b: i32, %wide: i64, %q: !graph.queue<i32>) {
    // CHECK: llvm.sadd.with.overflow.i32
    // CHECK: rt.string "{} + {} overflows int"
    // CHECK: ogc_fail
    %0 = graph.checked add %a, %b : i32
    // CHECK: rt.string "division by zero"
    // CHECK: arith.divsi %a, %b
    %1 = graph.checked div %a, %b : i32
    // CHECK: rt.string "{} overflows uint"
    %2 = graph.narrow %wide to ui32 : i64 -> i64
    // CHECK: rt.string "this queue is used after it is deleted"
    %3 = rt.resolve %q : !graph.queue<i32> -> !rt.struct<queue>
    // CHECK: rt.load {{.*}} {atomic}
    // CHECK: ogc_stop
    rt.poll
    func.return
  }

  // An attempt puts a failure aside, until it has changed something.
  func.func @g(%q: !graph.queue<i32>, %dist: !graph.ref<i32>, %v: i32, %seen: i32) {
    // CHECK: rt.attempt
    rt.attempt %q, %dist[%v], %seen : !graph.queue<i32>, !graph.ref<i32>, i32 {
      // CHECK: ogc_defer_failure
      // CHECK-NEXT: rt.abandon
      %0 = graph.checked add %seen, %v : i32
      // CHECK: graph.store
      graph.store %dist[%v], %0 : !graph.ref<i32>, i32
      // CHECK-NOT: ogc_defer_failure
      // CHECK: ogc_fail
      %1 = graph.checked add %0, %v : i32
    }
    func.return
  }

  // CHECK-LABEL: @remainder
  // CHECK:      llvm.fma.f64
  // CHECK:      scf.if
  // CHECK-NEXT:   llvm.frem %x, %y
  // CHECK:      llvm.copysign.f64
  func.func @remainder(%x: f64, %y: f64) -> f64 {
    %0 = graph.remainder %x, %y : f64
    func.return %0 : f64
  }
}
