using Distributed

@testset "worker processes" begin
    # A long constant makes it take about a thousand primes.
    system, pids = katsura(6, "7^300"), addprocs(2; exeflags="--startup-file=no")
    expected = zdim_parameterization(system)
    @test zdim_parameterization(system; parallelism=:multiprocessing, procs=2) == expected
    @test all(pid -> remotecall_fetch(Core.eval, pid, Main, :(haskey(Base.loaded_modules, $(Base.PkgId(LibRUR))))), pids)
    @test LibRUR.solve(["x*y"]; procs=pids).dimension == 1
    @test LibRUR.solve(["x^2 - 2"]; procs=pids, certify=:proved).certificate.level == :proved
    @test failure_of(() -> LibRUR.solve(system; procs=pids, engine=:border, time_limit=0.3)).kind == :time_limit
    @test_throws ArgumentError LibRUR.solve(system; procs=[99])

    answers = pmap(LibRUR.solve, [katsura(3), katsura(4)])
    @test pmap(real_solutions, answers) == [real_solutions(LibRUR.solve(katsura(n))) for n in 3:4]

    # The caller is never blocked, so an interrupt while it waits is its own. Other tasks run meanwhile.
    caller, canceller, was_blocked = current_task(), LibRUR.Canceller(), Ref(false)
    @async begin
        for _ in 1:200
            sleep(0.001)
            was_blocked[] |= caller.queue !== (@async nothing).queue
        end
        LibRUR.cancel(canceller)
    end
    @test failure_of(() -> LibRUR.solve(katsura(9, "7^3000"); procs=pids, canceller=canceller)).kind == :cancelled
    @test !was_blocked[]

    # One worker is killed once the checkpoint shows that images are coming in. Then the last one is.
    for pid in pids
        checkpoint, process, size_at_death = tempname(), remotecall_fetch(getpid, pid), Ref(0)
        killer = @async begin
            timedwait(() -> filesize(checkpoint) > 20_000, 60.0; pollint=0.002)
            ccall(:uv_kill, Cint, (Cint, Cint), process, 9)
            size_at_death[] = filesize(checkpoint)
        end
        @test zdim_parameterization(system; parallelism=:multiprocessing, checkpoint=checkpoint) == expected
        wait(killer)
        @test 20_000 < size_at_death[] < filesize(checkpoint) / 4 && !(pid in procs())
        @test zdim_parameterization(system; checkpoint=checkpoint) == expected
        rm(checkpoint)
    end
end
