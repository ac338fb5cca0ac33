using System.Net;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Api;

public sealed class ChangeMastersTests : Plant
{
    [Fact]
    public async Task An_added_master_gets_the_events_from_then_on_and_the_others_notice_nothing()
    {
        await StartWithMaster(master => master with { MaxResponseSize = 300 });
        Feed(Analogs[0], 1);
        var sent = Master.Request(ReadEvents);

        var added = Outstation.AddMaster(2);

        (added.Name, added.MaxResponseSize).Should().Be(("2", 300));
        Master.Confirm(sent);
        Feed(Analogs[0], 2);
        Master.Request(ReadEvents).ShouldBe("E1 81 0000 2002 17 01  00 01 0200");
        Bench.Connect(2).Request(ReadEvents).ShouldBe("E0 81 0000 2002 17 01  00 01 0200");
    }

    [Fact]
    public async Task A_removed_master_is_not_answered_and_its_waiting_control_is_not_operated()
    {
        var running = new TaskCompletionSource<CommandStatus>();
        Operate = (_, _) => new(running.Task);
        await Start(builder => builder.AddMaster(1).AddMaster(2));
        var second = Bench.Connect(2, permanent: true);
        Master.Send($"C0 05 {Crob(0)}");
        second.Send($"C0 05 {Crob(1)}");

        Outstation.RemoveMaster("2");
        running.SetResult(CommandStatus.Success);

        await Patience.UntilAsync(() => Bench.Log.Lines.Any(line => line.Contains("NotAuthorized", StringComparison.Ordinal)));
        Operated.Should().ContainSingle();
        second.Ask("C1 01").Should().BeEmpty();
    }

    [Fact]
    public async Task A_master_loses_a_connection_that_its_new_options_exclude()
    {
        await Start();
        Master.Request("01");
        Outstation.ConfigureMasters(master => master with { RemoteAddress = IPAddress.Parse("192.0.2.1") });
        Outstation.GetStatus().Masters[0].Connection.Should().BeNull();
    }

    [Fact]
    public async Task Faulty_changes_are_refused_by_name()
    {
        await Start();
        Outstation.Invoking(same => same.AddMaster(2, master => master with { Name = "1" }))
            .Should().Throw<ArgumentException>().WithMessage("*Name*");
        Outstation.Invoking(same => same.AddMaster(2, master => master with { Channel = "radio" }))
            .Should().Throw<ArgumentException>().WithMessage("*Channel*");
        Outstation.Invoking(same => same.RemoveMaster("7")).Should().Throw<ArgumentException>().WithMessage("*one of 1*");
        Assert.Throws<InvalidOperationException>(() => Outstation.RemoveMaster("1"));
        Outstation.AddMaster(1).Name.Should().Be("1#2");
    }
}
