// RUN: ogc-opt %s --convert-memory-to-llvm | filecheck %s

builtin.module attributes {graph.lowered_to = "convert-func-to-llvm"} {
  func.func @f(%base: !llvm.ptr, %i: i64, %x: i32) {
    // CHECK: %at = llvm.getelementptr %base[%i] : (!llvm.ptr, i64) -> !llvm.ptr, i32
    %at = rt.offset %base[%i * 4] : !llvm.ptr -> !llvm.ptr
    // CHECK-NEXT: %old = llvm.load %at atomic monotonic {alignment = 4 : i64}
    %old = rt.load %at {atomic} : !llvm.ptr -> i32
    // CHECK-NEXT: llvm.store %i, %at {alignment = 4 : i64}
    rt.store %at, %i {unaligned} : !llvm.ptr, i64
    // CHECK-NEXT: %before = "llvm.atomicrmw"(%at, %x) <{bin_op = 1 : i64, ordering = 2 : i64}>
    %before = rt.exchange add %at, %x : !llvm.ptr, i32
    // CHECK-NEXT: %[[PAIR:[\w.-]+]] = "llvm.cmpxchg"(%at, %old, %x)
    // CHECK-NEXT: %found = llvm.extractvalue %[[PAIR]][0]
    // CHECK-NEXT: %swapped = llvm.extractvalue %[[PAIR]][1]
    %found, %swapped = rt.compare_and_swap %at, %old, %x : !llvm.ptr, i32
    // CHECK: "llvm.prefetch.p0"(%at,
    rt.prefetch %at : !llvm.ptr
    func.return
  }
}
