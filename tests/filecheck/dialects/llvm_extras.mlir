// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @f(%p: !llvm.ptr, %a: i32, %b: i32, %x: f64, %mask: vector<4xi1>, %zeros: vector<4xi32>) {
  %pair = "llvm.cmpxchg"(%p, %a, %b) <{success_ordering = 2 : i64, failure_ordering = 2 : i64}> : (!llvm.ptr, i32, i32) -> !llvm.struct<(i32, i1)>
  // CHECK: %pair = "llvm.cmpxchg"(%p, %a, %b) <{success_ordering = 2 : i64, failure_ordering = 2 : i64}> : (!llvm.ptr, i32, i32) -> !llvm.struct<(i32, i1)>
  %before = "llvm.atomicrmw"(%p, %a) <{bin_op = 0 : i64, ordering = 2 : i64}> : (!llvm.ptr, i32) -> i32
  // CHECK: %before = "llvm.atomicrmw"(%p, %a) <{bin_op = 0 : i64, ordering = 2 : i64}> : (!llvm.ptr, i32) -> i32
  %whole = llvm.fptosi %x : f64 to i64
  // CHECK: %whole = llvm.fptosi %x : f64 to i64
  %seen = llvm.load %p atomic monotonic {alignment = 4 : i64} : !llvm.ptr -> i32
  // CHECK: %seen = llvm.load %p atomic monotonic {alignment = 4 : i64} : !llvm.ptr -> i32
  "llvm.store"(%a, %p) <{ordering = 2 : i64, alignment = 4 : i64}> : (i32, !llvm.ptr) -> ()
  // CHECK: "llvm.store"(%a, %p) <{ordering = 2 : i64, alignment = 4 : i64}> : (i32, !llvm.ptr) -> ()
  %row = "llvm.intr.masked.load"(%p, %mask, %zeros) <{alignment = 4 : i32}> : (!llvm.ptr, vector<4xi1>, vector<4xi32>) -> vector<4xi32>
  // CHECK: %row = "llvm.intr.masked.load"(%p, %mask, %zeros) <{alignment = 4 : i32}> : (!llvm.ptr, vector<4xi1>, vector<4xi32>) -> vector<4xi32>
  %one = "llvm.extractelement"(%row, %a) : (vector<4xi32>, i32) -> i32
  // CHECK: %one = "llvm.extractelement"(%row, %a) : (vector<4xi32>, i32) -> i32
  func.return
}
