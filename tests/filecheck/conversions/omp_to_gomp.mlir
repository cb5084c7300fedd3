// RUN: ogc-opt %s --convert-omp-to-gomp | filecheck %s

// CHECK: llvm.store %x
// CHECK: rt.function @f.parallel.1
// CHECK: rt.call "GOMP_parallel"({{.*}}%threads
// CHECK: ogc_team_end
func.func @f(%threads: i32, %x: i64) {
  %seven = arith.constant 7 : i64
  "omp.parallel"(%threads) <{operandSegmentSizes = array<i32: 0, 0, 0, 1, 0, 0>}> ({
    rt.call "work"(%x, %seven) : (i64, i64) -> ()
    "omp.barrier"() : () -> ()
    "omp.terminator"() : () -> ()
  }) : (i32) -> ()
  func.return
}

// CHECK-LABEL: func.func @f.parallel.1
// CHECK: %[[X:\w+]] = llvm.load
// CHECK: %[[SEVEN:\w+]] = arith.constant 7
// CHECK: rt.call "work"(%[[X]], %[[SEVEN]])
// CHECK: GOMP_barrier
// CHECK: ogc_passed_barrier
