"builtin.module"() ({
  "func.func"() <{sym_name = "graph.initialize.minutes", function_type = () -> ()}> ({
    %0 = "graph.global"() {variable = @minutes.made} : () -> !graph.ref<i1>
    %1 = "rt.context"() : () -> !llvm.ptr
    %2 = "rt.field"(%1) {word = 1 : i64} : (!llvm.ptr) -> i64
    %3 = "arith.constant"() <{value = 0 : i64}> : () -> i64
    %4 = "arith.cmpi"(%2, %3) <{predicate = 5 : i64}> : (i64, i64) -> i1
    %5 = "graph.load"(%0) : (!graph.ref<i1>) -> i1
    %6 = "arith.constant"() <{value = true}> : () -> i1
    %7 = "arith.xori"(%5, %6) : (i1, i1) -> i1
    %8 = "arith.andi"(%4, %7) : (i1, i1) -> i1
    "scf.if"(%8) ({
      "graph.store"(%6, %0) : (i1, !graph.ref<i1>) -> ()
      %9 = "arith.constant"() <{value = 2147483647 : i32}> : () -> i32
      %10 = "graph.new_vector"(%9) : (i32) -> !graph.vector<i32>
      %11 = "graph.global"() {variable = @minutes} : () -> !graph.ref<!graph.vector<i32>>
      "graph.store"(%10, %11) : (!graph.vector<i32>, !graph.ref<!graph.vector<i32>>) -> ()
      "scf.yield"() : () -> ()
    }, {
    }) : (i1) -> ()
    "func.return"() : () -> ()
  }) : () -> ()
  "func.func"() <{sym_name = "graph.initialize.tolls", function_type = () -> ()}> ({
    %0 = "graph.global"() {variable = @tolls.made} : () -> !graph.ref<i1>
    %1 = "rt.context"() : () -> !llvm.ptr
    %2 = "rt.field"(%1) {word = 1 : i64} : (!llvm.ptr) -> i64
    %3 = "arith.constant"() <{value = 0 : i64}> : () -> i64
    %4 = "arith.cmpi"(%2, %3) <{predicate = 5 : i64}> : (i64, i64) -> i1
    %5 = "graph.load"(%0) : (!graph.ref<i1>) -> i1
    %6 = "arith.constant"() <{value = true}> : () -> i1
    %7 = "arith.xori"(%5, %6) : (i1, i1) -> i1
    %8 = "arith.andi"(%4, %7) : (i1, i1) -> i1
    "scf.if"(%8) ({
      "graph.store"(%6, %0) : (i1, !graph.ref<i1>) -> ()
      %9 = "arith.constant"() <{value = 0 : i32}> : () -> i32
      %10 = "graph.new_vector"(%9) : (i32) -> !graph.vector<i32>
      %11 = "graph.global"() {variable = @tolls} : () -> !graph.ref<!graph.vector<i32>>
      "graph.store"(%10, %11) : (!graph.vector<i32>, !graph.ref<!graph.vector<i32>>) -> ()
      "scf.yield"() : () -> ()
    }, {
    }) : (i1) -> ()
    "func.return"() : () -> ()
  }) : () -> ()
  "func.func"() <{sym_name = "graph.initialize", function_type = () -> ()}> ({
    "func.call"() <{callee = @graph.initialize.minutes}> : () -> ()
    "func.call"() <{callee = @graph.initialize.tolls}> : () -> ()
    %0 = "graph.null"() : () -> !graph.queue<i32>
    %1 = "graph.global"() {variable = @pq} : () -> !graph.ref<!graph.queue<i32>>
    "graph.store"(%0, %1) : (!graph.queue<i32>, !graph.ref<!graph.queue<i32>>) -> ()
    "func.return"() : () -> ()
  }) : () -> ()
  "func.func"() <{sym_name = "drive", function_type = (i32, i32, i32) -> ()}> ({
  ^bb0(%0: i32, %1: i32, %2: i32):
    %3 = "graph.global"() {variable = @pq} : () -> !graph.ref<!graph.queue<i32>>
    %4 = "graph.load"(%3) : (!graph.ref<!graph.queue<i32>>) -> !graph.queue<i32>
    %5 = "graph.vertex"(%1) : (i32) -> i32
    %6 = "graph.global"() {variable = @minutes} : () -> !graph.ref<!graph.vector<i32>>
    %7 = "graph.load"(%6) : (!graph.ref<!graph.vector<i32>>) -> !graph.vector<i32>
    %8 = "graph.elements"(%7) : (!graph.vector<i32>) -> !graph.ref<i32>
    %9 = "graph.vertex"(%0) : (i32) -> i32
    %10 = "graph.load"(%8, %9) : (!graph.ref<i32>, i32) -> i32
    %11 = "graph.checked"(%10, %2) {kind = "add"} : (i32, i32) -> i32
    %12 = "graph.update_priority"(%5, %11, %4) {kind = "min"} : (i32, i32, !graph.queue<i32>) -> i1
    "scf.if"(%12) ({
      %13 = "graph.global"() {variable = @tolls} : () -> !graph.ref<!graph.vector<i32>>
      %14 = "graph.load"(%13) : (!graph.ref<!graph.vector<i32>>) -> !graph.vector<i32>
      %15 = "graph.elements"(%14) : (!graph.vector<i32>) -> !graph.ref<i32>
      %16 = "graph.vertex"(%1) : (i32) -> i32
      %17 = "graph.global"() {variable = @tolls} : () -> !graph.ref<!graph.vector<i32>>
      %18 = "graph.load"(%17) : (!graph.ref<!graph.vector<i32>>) -> !graph.vector<i32>
      %19 = "graph.elements"(%18) : (!graph.vector<i32>) -> !graph.ref<i32>
      %20 = "graph.vertex"(%0) : (i32) -> i32
      %21 = "graph.load"(%19, %20) : (!graph.ref<i32>, i32) -> i32
      %22 = "graph.checked"(%2, %2) {kind = "mul"} : (i32, i32) -> i32
      %23 = "graph.checked"(%21, %22) {kind = "add"} : (i32, i32) -> i32
      "graph.store"(%23, %15, %16) : (i32, !graph.ref<i32>, i32) -> ()
      "scf.yield"() : () -> ()
    }, {
    }) : (i1) -> ()
    "func.return"() : () -> ()
  }) : () -> ()
  "func.func"() <{sym_name = "paid", function_type = (!graph.edgeset<i32>, i32) -> !graph.vector<i32>}> ({
  ^bb0(%0: !graph.edgeset<i32>, %1: i32):
    %2 = "graph.null"() : () -> !graph.vector<i32>
    %3 = "graph.global"() {variable = @minutes} : () -> !graph.ref<!graph.vector<i32>>
    %4 = "graph.load"(%3) : (!graph.ref<!graph.vector<i32>>) -> !graph.vector<i32>
    %5 = "graph.elements"(%4) : (!graph.vector<i32>) -> !graph.ref<i32>
    %6 = "graph.vertex"(%1) : (i32) -> i32
    %7 = "arith.constant"() <{value = 0 : i32}> : () -> i32
    "graph.store"(%7, %5, %6) : (i32, !graph.ref<i32>, i32) -> ()
    %8 = "graph.global"() {variable = @pq} : () -> !graph.ref<!graph.queue<i32>>
    %9 = "arith.constant"() <{value = true}> : () -> i1
    %10 = "graph.global"() {variable = @minutes} : () -> !graph.ref<!graph.vector<i32>>
    %11 = "graph.load"(%10) : (!graph.ref<!graph.vector<i32>>) -> !graph.vector<i32>
    %12 = "graph.new_set"(%7) : (i32) -> !graph.vertexset
    %13 = "graph.vertex"(%1) : (i32) -> i32
    "graph.add_vertex"(%12, %13) : (!graph.vertexset, i32) -> ()
    %14 = "graph.priority_queue"(%11, %12) {order = "lower_first", coarsening = "allowed"} : (!graph.vector<i32>, !graph.vertexset) -> !graph.queue<i32>
    "graph.delete"(%12) : (!graph.vertexset) -> ()
    "graph.store"(%14, %8) : (!graph.queue<i32>, !graph.ref<!graph.queue<i32>>) -> ()
    "scf.while"() ({
      %15 = "graph.global"() {variable = @pq} : () -> !graph.ref<!graph.queue<i32>>
      %16 = "graph.load"(%15) : (!graph.ref<!graph.queue<i32>>) -> !graph.queue<i32>
      %17 = "graph.finished"(%16) : (!graph.queue<i32>) -> i1
      %18 = "arith.xori"(%17, %9) : (i1, i1) -> i1
      "scf.condition"(%18) : (i1) -> ()
    }, {
      "rt.poll"() : () -> ()
      %19 = "graph.global"() {variable = @pq} : () -> !graph.ref<!graph.queue<i32>>
      %20 = "graph.load"(%19) : (!graph.ref<!graph.queue<i32>>) -> !graph.queue<i32>
      %21 = "graph.dequeue"(%20) : (!graph.queue<i32>) -> !graph.vertexset
      "graph.apply_update_priority"(%0, %21) ({
      }, {
      }, {
      ^bb0(%22: i32, %23: i32, %24: i32):
        "func.call"(%22, %23, %24) <{callee = @drive}> : (i32, i32, i32) -> ()
        %25 = "arith.constant"() <{value = false}> : () -> i1
        "graph.yield"() : () -> ()
      }) {operandSegmentSizes = array<i32: 1, 1, 0>, label = "s1", schedule = #graph.schedule<{priority_update = "lazy", delta = 8 : i64}>} : (!graph.edgeset<i32>, !graph.vertexset) -> ()
      %26 = "arith.constant"() <{value = false}> : () -> i1
      "graph.delete"(%21) : (!graph.vertexset) -> ()
      "scf.yield"() : () -> ()
    }) : () -> ()
    %27 = "graph.global"() {variable = @tolls} : () -> !graph.ref<!graph.vector<i32>>
    %28 = "graph.load"(%27) : (!graph.ref<!graph.vector<i32>>) -> !graph.vector<i32>
    "func.return"(%28) : (!graph.vector<i32>) -> ()
  }) {graph.entry} : () -> ()
}) : () -> ()
