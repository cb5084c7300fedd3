// RUN: ogc-opt %s --convert-omp-to-gomp | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-checks"} {
  // CHECK: rt.store %{{\w+}}, %x
  // CHECK: rt.function @f.parallel.1
  // CHECK: rt.call "GOMP_parallel"({{.*}}%threads
  // CHECK: ogc_team_end
  func.func @f(%threads: i32, %x: i64) {
    %seven = arith.constant 7 : i64
    "omp.parallel"(%threads) <{operandSegmentSizes = array<i32: 0, 0, 0, 1, 0, 0>}> ({
      "test.op"(%x, %seven) : (i64, i64) -> ()
      "omp.master"() ({
        rt.poll
        "omp.terminator"() : () -> ()
      }) : () -> ()
      "omp.barrier"() : () -> ()
      "omp.terminator"() : () -> ()
    }) : (i32) -> ()
    func.return
  }

  // CHECK-LABEL: func.func @f.parallel.1
  // CHECK: %[[X:\w+]] = rt.load
  // CHECK: %[[SEVEN:\w+]] = arith.constant 7
  // CHECK: "test.op"(%[[X]], %[[SEVEN]])
  // CHECK-NEXT: %[[THREAD:\w+]] = rt.thread
  // CHECK-NEXT: %[[ZERO:\w+]] = arith.constant 0
  // CHECK-NEXT: %[[IS_FIRST:\w+]] = arith.cmpi eq, %[[THREAD]], %[[ZERO]]
  // CHECK-NEXT: scf.if %[[IS_FIRST]] {
  // CHECK-NEXT: rt.poll
  // CHECK: ogc_team_barrier
}
