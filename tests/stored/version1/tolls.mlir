builtin.module {
  func.func @graph.initialize.minutes() {
    %0 = graph.global @minutes.made : !graph.ref<i1>
    %1 = rt.context
    %2 = rt.field %1[1] : i64
    %3 = arith.constant 0 : i64
    %4 = arith.cmpi sge, %2, %3 : i64
    %5 = graph.load %0[] : !graph.ref<i1> -> i1
    %6 = arith.constant true
    %7 = arith.xori %5, %6 : i1
    %8 = arith.andi %4, %7 : i1
    scf.if %8 {
      graph.store %0[], %6 : !graph.ref<i1>, i1
      %9 = arith.constant 2147483647 : i32
      %10 = graph.new_vector(%9 : i32) : !graph.vector<i32>
      %11 = graph.global @minutes : !graph.ref<!graph.vector<i32>>
      graph.store %11[], %10 : !graph.ref<!graph.vector<i32>>, !graph.vector<i32>
    }
    func.return
  }
  func.func @graph.initialize.tolls() {
    %0 = graph.global @tolls.made : !graph.ref<i1>
    %1 = rt.context
    %2 = rt.field %1[1] : i64
    %3 = arith.constant 0 : i64
    %4 = arith.cmpi sge, %2, %3 : i64
    %5 = graph.load %0[] : !graph.ref<i1> -> i1
    %6 = arith.constant true
    %7 = arith.xori %5, %6 : i1
    %8 = arith.andi %4, %7 : i1
    scf.if %8 {
      graph.store %0[], %6 : !graph.ref<i1>, i1
      %9 = arith.constant 0 : i32
      %10 = graph.new_vector(%9 : i32) : !graph.vector<i32>
      %11 = graph.global @tolls : !graph.ref<!graph.vector<i32>>
      graph.store %11[], %10 : !graph.ref<!graph.vector<i32>>, !graph.vector<i32>
    }
    func.return
  }
  func.func @graph.initialize() {
    func.call @graph.initialize.minutes() : () -> ()
    func.call @graph.initialize.tolls() : () -> ()
    %0 = graph.null : !graph.queue<i32>
    %1 = graph.global @pq : !graph.ref<!graph.queue<i32>>
    graph.store %1[], %0 : !graph.ref<!graph.queue<i32>>, !graph.queue<i32>
    func.return
  }
  func.func @drive(%0: i32, %1: i32, %2: i32) {
    %3 = graph.global @pq : !graph.ref<!graph.queue<i32>>
    %4 = graph.load %3[] : !graph.ref<!graph.queue<i32>> -> !graph.queue<i32>
    %5 = graph.vertex %1 : i32
    %6 = graph.global @minutes : !graph.ref<!graph.vector<i32>>
    %7 = graph.load %6[] : !graph.ref<!graph.vector<i32>> -> !graph.vector<i32>
    %8 = graph.elements %7 : !graph.vector<i32> -> !graph.ref<i32>
    %9 = graph.vertex %0 : i32
    %10 = graph.load %8[%9] : !graph.ref<i32> -> i32
    %11 = graph.checked "add" %10, %2 : i32
    %12 = graph.update_priority "min" %4[%5], %11 : !graph.queue<i32>, i32
    scf.if %12 {
      %13 = graph.global @tolls : !graph.ref<!graph.vector<i32>>
      %14 = graph.load %13[] : !graph.ref<!graph.vector<i32>> -> !graph.vector<i32>
      %15 = graph.elements %14 : !graph.vector<i32> -> !graph.ref<i32>
      %16 = graph.vertex %1 : i32
      %17 = graph.global @tolls : !graph.ref<!graph.vector<i32>>
      %18 = graph.load %17[] : !graph.ref<!graph.vector<i32>> -> !graph.vector<i32>
      %19 = graph.elements %18 : !graph.vector<i32> -> !graph.ref<i32>
      %20 = graph.vertex %0 : i32
      %21 = graph.load %19[%20] : !graph.ref<i32> -> i32
      %22 = graph.checked "mul" %2, %2 : i32
      %23 = graph.checked "add" %21, %22 : i32
      graph.store %15[%16], %23 : !graph.ref<i32>, i32
    }
    func.return
  }
  func.func @paid(%0: !graph.edgeset<i32>, %1: i32) -> !graph.vector<i32> attributes {graph.entry} {
    %2 = graph.null : !graph.vector<i32>
    %3 = graph.global @minutes : !graph.ref<!graph.vector<i32>>
    %4 = graph.load %3[] : !graph.ref<!graph.vector<i32>> -> !graph.vector<i32>
    %5 = graph.elements %4 : !graph.vector<i32> -> !graph.ref<i32>
    %6 = graph.vertex %1 : i32
    %7 = arith.constant 0 : i32
    graph.store %5[%6], %7 : !graph.ref<i32>, i32
    %8 = graph.global @pq : !graph.ref<!graph.queue<i32>>
    %9 = arith.constant true
    %10 = graph.global @minutes : !graph.ref<!graph.vector<i32>>
    %11 = graph.load %10[] : !graph.ref<!graph.vector<i32>> -> !graph.vector<i32>
    %12 = graph.new_set %7
    %13 = graph.vertex %1 : i32
    graph.add_vertex %12, %13
    %14 = graph.priority_queue "lower_first" %11 start %12 coarsening "allowed" : !graph.vector<i32> -> !graph.queue<i32>
    graph.delete %12 : !graph.vertexset
    graph.store %8[], %14 : !graph.ref<!graph.queue<i32>>, !graph.queue<i32>
    scf.while () : () -> () {
      %15 = graph.global @pq : !graph.ref<!graph.queue<i32>>
      %16 = graph.load %15[] : !graph.ref<!graph.queue<i32>> -> !graph.queue<i32>
      %17 = graph.finished %16 : !graph.queue<i32>
      %18 = arith.xori %17, %9 : i1
      scf.condition(%18)
    } do {
      rt.poll
      %19 = graph.global @pq : !graph.ref<!graph.queue<i32>>
      %20 = graph.load %19[] : !graph.ref<!graph.queue<i32>> -> !graph.queue<i32>
      %21 = graph.dequeue %20 : !graph.queue<i32>
      graph.apply_update_priority edges %0 : !graph.edgeset<i32> from %21 attributes {label = "s1", schedule = #graph.schedule<{priority_update = "lazy", delta = 8 : i64}>} do {
      ^bb0(%22: i32, %23: i32, %24: i32):
        func.call @drive(%22, %23, %24) : (i32, i32, i32) -> ()
        %25 = arith.constant false
        graph.yield
      }
      %26 = arith.constant false
      graph.delete %21 : !graph.vertexset
      scf.yield
    }
    %27 = graph.global @tolls : !graph.ref<!graph.vector<i32>>
    %28 = graph.load %27[] : !graph.ref<!graph.vector<i32>> -> !graph.vector<i32>
    func.return %28 : !graph.vector<i32>
  }
}
