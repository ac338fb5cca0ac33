using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>A broadcast leaves the master's connection, frame count bit and last request as they were.</summary>
public sealed class BroadcastTests : Plant
{
    private const int Everyone = 0xFFFF;
    private const string RecordTime = "C0 18";

    [Fact]
    public async Task A_retry_behind_a_broadcast_does_not_act()
    {
        await Start();
        Master.Ask($"C6 05 {Crob(0)}");
        Master.Send(RecordTime, Everyone);
        Master.Ask($"C6 05 {Crob(0)}").ShouldBe($"C6 81 0000 {Crob(0)}");
        Master.Ask("C7 01").ShouldBe("C7 81 0100");
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task A_control_that_is_under_way_is_still_answered()
    {
        await Start();
        var device = new TaskCompletionSource<CommandStatus>();
        Operate = (_, _) => new(device.Task);
        Master.Send($"C6 05 {Crob(0)}");
        Master.Send(RecordTime, Everyone);
        device.SetResult(CommandStatus.Success);
        (await Master.NextAsync()).ShouldBe($"C6 81 0100 {Crob(0)}");
    }

    [Fact]
    public async Task A_confirm_behind_a_broadcast_counts()
    {
        await Start();
        Feed(Binaries[0], true);
        var response = Master.Request(ReadEvents);
        Master.Send(RecordTime, Everyone);
        Master.Confirm(response);
        Master.Request(ReadEvents).ShouldBe("C1 81 0100");
    }

    [Fact]
    public async Task A_broadcast_ends_a_selection_as_any_request_does()
    {
        await Start();
        Master.Ask($"C5 03 {Crob(0)}");
        Master.Send(RecordTime, Everyone);
        Master.Ask($"C6 04 {Crob(0)}").ShouldBe($"C6 81 0100 {Crob(0, status: "02")}");
    }

    [Fact]
    public async Task A_confirmed_broadcast_acts_once_and_no_broadcast_moves_the_frame_count_bit()
    {
        await Start();
        Master.SendFrame(0xC0);
        Master.NextFrame().ShouldBe("00");
        Master.SendFrame(0xF3, $"C0 C0 06 {Crob(0)}", Everyone);
        Master.SendFrame(0xF3, $"C0 C0 06 {Crob(0)}", Everyone);
        Operated.Should().HaveCount(1);

        Master.SendFrame(0xF3, "C1 C1 01");
        Master.NextFrame().ShouldBe("00");
        Master.Next().ShouldBe("C1 81 0100");

        Master.SendFrame(0xC0, to: Everyone);
        Master.SendFrame(0xD3, "C2 C2 01");
        Master.NextFrame().ShouldBe("00");
        Master.Next().ShouldBe("C2 81 0000");
    }

    [Fact]
    public async Task A_broadcast_between_the_segments_of_a_request_spoils_neither()
    {
        await Start();
        Master.SendFrame(0xC4, "40 C1 01 0102");
        Master.SendFrame(0xC4, "45 C0 06", Everyone);
        Master.SendFrame(0xC4, "81 00 00 00");
        Master.SendFrame(0xC4, $"86 {Crob(0)}", Everyone);
        Master.Next().ShouldBe("C1 81 0000 0102 00 00 00 01");
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task A_broadcast_on_another_connection_does_not_take_the_master_there()
    {
        await Start();
        Master.Request("01");
        Bench.Connect().Send(RecordTime, Everyone);
        Master.Connection.CloseReason.Should().BeNull();
        Master.Request($"02 3203 07 01 {T0}").ShouldBe("C1 81 0100");
    }
}
