// RUN: ogc-opt %s --convert-arith-to-llvm | filecheck %s

builtin.module attributes {graph.lowered_to = "convert-lanes-to-llvm"} {
  func.func @f(%a: i32, %x: f64) {
    // CHECK: llvm.mlir.constant(3 : i32)
    %b = arith.constant 3 : i32
    // CHECK: llvm.sdiv %a, %b
    %0 = arith.divsi %a, %b : i32
    // CHECK: llvm.icmp "ult" %a, %b
    %less = arith.cmpi ult, %a, %b : i32
    // CHECK: llvm.fcmp "oge" %x, %x
    %1 = arith.cmpf oge, %x, %x : f64
    // CHECK: "llvm.smin.i32"
    %2 = arith.minsi %a, %b : i32
    // CHECK: "llvm.sqrt.f64"
    %3 = math.sqrt %x : f64
    // CHECK: llvm.fptosi %x
    %4 = arith.fptosi %x : f64 to i32
    // CHECK: llvm.cond_br %less
    cf.cond_br %less, ^on, ^done
  ^on:
    // CHECK: llvm.br
    cf.br ^done
  ^done:
    func.return
  }
}
