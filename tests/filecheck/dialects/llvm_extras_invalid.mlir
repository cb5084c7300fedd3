// RUN: ogc-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: expected a result of !llvm.struct<(i32, i1)>
func.func @f(%p: !llvm.ptr, %a: i32, %b: i32) {
  %0 = "llvm.cmpxchg"(%p, %a, %b) <{success_ordering = 2 : i64, failure_ordering = 2 : i64}> : (!llvm.ptr, i32, i32) -> !llvm.struct<(i64, i1)>
  func.return
}

// -----

// CHECK: only xchg (0) and add (1) are supported
func.func @f(%p: !llvm.ptr, %a: i32) {
  %0 = "llvm.atomicrmw"(%p, %a) <{bin_op = 5 : i64, ordering = 2 : i64}> : (!llvm.ptr, i32) -> i32
  func.return
}
