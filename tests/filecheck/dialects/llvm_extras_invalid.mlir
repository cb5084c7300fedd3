// RUN: ogc-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: expected a result of !llvm.struct<(i32, i1)>
func.func @f(%i: i32, %p: !llvm.ptr) {
  %0 = llvm.cmpxchg %p, %i, %i monotonic monotonic : i32 -> !llvm.struct<(i64, i1)>
  func.return
}

// -----

// CHECK: 'mul' is not one of add, and
func.func @f(%i: i32, %p: !llvm.ptr) {
  %0 = llvm.atomicrmw "mul" %p, %i monotonic : i32
  func.return
}
