using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class RequestOrderTests : Plant
{
    private const string ReadFrozen = "01 1501 00 00 00";

    private readonly TaskCompletionSource<bool> _slow = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_freeze_does_not_overtake_a_freeze_and_clear_and_a_read_overtakes_neither(int secondMaster)
    {
        await Start(builder => builder.AddMaster(1).AddMaster(2).OnClear((_, _) => new(_slow.Task)));
        var second = secondMaster == 1 ? Master : Bench.Connect(secondMaster);
        Feed(Counters[0], 40);
        Master.Send("C0 0A 1400 06");
        second.Send("C1 08 1400 06");
        second.Ask($"C2 {ReadFrozen}").ShouldBe("");

        _slow.SetResult(true);

        (await second.NextAsync()).ShouldBe("C2 81 ??00 1501 00 00 00 01 00000000");
    }

    [Fact]
    public async Task A_freeze_waits_for_a_time_write_and_a_control_waits_for_neither()
    {
        await Start(builder => builder.OnTimeWrite((_, _, _) => new(_slow.Task)));
        Master.Send("C0 02 3201 07 01 000000000001", 0xFFFF);
        Master.Send("C1 08 1400 06");
        Master.Ask($"C2 05 {Crob(0)}").ShouldBe($"C2 81 0100 {Crob(0)}");
        Master.Send("C3 01 1505 00 00 00");
        Bench.Advance(16);

        _slow.SetResult(true);

        (await Master.NextAsync()).ShouldBe("C3 81 0000 1505 00 00 00 01 00000000 100000000001");
    }

    [Fact]
    public async Task A_freeze_waits_for_its_own_masters_control_only_and_no_longer_than_the_handler_timeout()
    {
        await Start(builder => builder.AddMaster(1).AddMaster(2));
        Operate = (_, _) => new(new TaskCompletionSource<CommandStatus>().Task);
        Master.Send($"C0 06 {Crob(0)}");
        Bench.Connect(2).Ask("C0 07 1400 06").ShouldBe("C0 81 0000");
        Master.Ask("C1 07 1400 06").ShouldBe("");
        Bench.Advance(Outstation.Options.HandlerTimeout.TotalMilliseconds);
        (await Master.NextAsync()).ShouldBe("C1 81 0000");
    }

    [Fact]
    public async Task A_freeze_does_not_wait_for_the_store_to_take_an_earlier_write()
    {
        List<Action>? stalled = null;
        await Start(builder => builder.UseStore(new MemoryStore()).Services = builder.Services with { Dispatch = Run });
        Feed(Counters[0], 40);
        stalled = [];
        Master.Ask("C0 02 2201 00 00 00 0500").ShouldBe("");
        Master.Send("C1 08 1400 06");
        var frozen = Master.Ask($"C2 {ReadFrozen}");

        var commits = stalled;
        stalled = null;
        commits.ForEach(Run);
        frozen.ShouldBe("C2 81 ??00 1501 00 00 00 01 28000000");

        void Run(Action work)
        {
            if (stalled is null)
            {
                work();
            }
            else
            {
                stalled.Add(work);
            }
        }
    }

    [Fact]
    public async Task A_waiting_freeze_is_dropped_when_the_outstation_stops()
    {
        await Start(builder => builder.OnClear((_, _) => new(_slow.Task)));
        Feed(Counters[0], 40);
        Master.Send("C0 0A 1400 06");
        Master.Send("C1 08 1400 06");
        await Outstation.StopAsync(Patience.Cancel);
        await Outstation.StartAsync(Patience.Cancel);
        Bench.Connect().Request(ReadFrozen).ShouldBe("C0 81 ??00 1501 00 00 00 ?? 00000000");
    }
}
