// RUN: ogc-opt %s --lower-shares | filecheck %s

// CHECK: rt.field %struct[1]
// CHECK: scf.while
// CHECK: "claim"
// CHECK: scf.condition
// CHECK: scf.for
// CHECK-NOT: rt.ahead
// CHECK: arith.minsi
// CHECK: "visit"
func.func @f(%span: !llvm.ptr, %struct: !llvm.ptr) {
  rt.share %span claim {
    %more = rt.call "claim"(%span) : (!llvm.ptr) -> i1
    rt.claimed %more
  } do {
  ^bb0(%v: i32):
    %word = rt.field %struct[1] : i64
    %two = arith.constant 2 : i64
    %next = rt.ahead %two
    rt.call "visit"(%v, %next, %word) : (i32, i32, i64) -> ()
  }
  func.return
}
