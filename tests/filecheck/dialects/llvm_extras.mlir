// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @extras(%p: !llvm.ptr, %old: i32, %new: i32, %x: f64) {
  %pair = llvm.cmpxchg %p, %old, %new monotonic monotonic : i32 -> !llvm.struct<(i32, i1)>
  // CHECK: %pair = llvm.cmpxchg %p, %old, %new monotonic monotonic : i32 -> !llvm.struct<(i32, i1)>
  %before = llvm.atomicrmw "add" %p, %new monotonic : i32
  // CHECK: %before = llvm.atomicrmw "add" %p, %new monotonic : i32
  %whole = llvm.fptosi %x : f64 to i64
  // CHECK: %whole = llvm.fptosi %x : f64 to i64
  %seen = llvm.load %p atomic monotonic {alignment = 4 : i64} : !llvm.ptr -> i32
  // CHECK: %seen = llvm.load %p atomic monotonic {alignment = 4 : i64} : !llvm.ptr -> i32
  "llvm.store"(%new, %p) <{ordering = 2 : i64, alignment = 4 : i64}> : (i32, !llvm.ptr) -> ()
  // CHECK: "llvm.store"(%new, %p) <{ordering = 2 : i64, alignment = 4 : i64}> : (i32, !llvm.ptr) -> ()
  func.return
}
