// RUN: ogc-opt %s --flatten-teams | filecheck %s

builtin.module attributes {graph.lowered_to = "lower-containers"} {
  // CHECK:      "omp.parallel"(%threads)
  // CHECK-NEXT:   %[[ZERO:[a-z0-9_]+]] = arith.constant 0
  // CHECK-NEXT:   %[[TAKEN:[a-z0-9_.]+]] = rt.member %span[span.taken]
  // CHECK-NEXT:   rt.store %[[TAKEN]], %[[ZERO]]
  // CHECK-NEXT:   rt.work_loop %span claim {
  // CHECK-NEXT:     %found = rt.call "ogc_claim_alone"(%span, %items, %work)
  // CHECK:          "test.op"(%v)
  // CHECK-NEXT:   }
  // CHECK-NEXT:   "test.op"(%work)
  // CHECK-NEXT:   "omp.terminator"
  // CHECK-NEXT: }) {graph.concurrent}
  // CHECK-NEXT: "omp.parallel"(%threads)
  // CHECK-NEXT:   "omp.barrier"
  func.func @f(%threads: i32, %work: i64, %span: !rt.struct<span>, %items: !rt.ptr, %g: !rt.struct<edges>) {
    "omp.parallel"(%threads) <{operandSegmentSizes = array<i32: 0, 0, 0, 1, 0, 0>}> ({
      %size = rt.call "ogc_team_size"(%work) : (i64) -> i32
      "omp.parallel"(%size) <{operandSegmentSizes = array<i32: 0, 0, 0, 1, 0, 0>}> ({
        rt.work_loop %span claim {
          %found = rt.call "ogc_claim"(%span, %items, %work, %work, %g) : (!rt.struct<span>, !rt.ptr, i64, i64, !rt.struct<edges>) -> i1
          rt.claimed %found
        } do {
        ^bb0(%v: i32):
          "test.op"(%v) : (i32) -> ()
        }
        "omp.barrier"() : () -> ()
        "omp.master"() ({
          "test.op"(%work) : (i64) -> ()
          "omp.terminator"() : () -> ()
        }) : () -> ()
        "omp.terminator"() : () -> ()
      }) : (i32) -> ()
      "omp.terminator"() : () -> ()
    }) {graph.concurrent} : (i32) -> ()
    "omp.parallel"(%threads) <{operandSegmentSizes = array<i32: 0, 0, 0, 1, 0, 0>}> ({
      "omp.barrier"() : () -> ()
      "omp.terminator"() : () -> ()
    }) : (i32) -> ()
    func.return
  }
}
