using System.Net;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class MasterTests : Plant
{
    private const string Event0 = "0201 17 01 00 81";

    [Fact]
    public async Task A_new_connection_replaces_the_old_only_with_its_first_good_frame()
    {
        await Start();
        Feed(Binaries[0], true);
        Master.Ask($"C0 {ReadEvents}").ShouldBe($"E0 81 0000 {Event0}");

        var newcomer = Bench.Connect();
        newcomer.Connection.Write(Hex.Parse("05 64 05 C9 0A00 0100 0000"));
        Master.Ask($"C1 03 {Crob(0)}").ShouldBe($"C1 81 0200 {Crob(0)}");
        Master.Connection.CloseReason.Should().BeNull();

        // The selection is gone, and the event is not.
        newcomer.Ask($"C2 04 {Crob(0)}").ShouldBe($"C2 81 0200 {Crob(0, status: "02")}");
        Master.Connection.CloseReason.Should().NotBeNull();
        Master.Ask($"C3 {ReadEvents}").ShouldBe("");
        newcomer.Ask($"C3 {ReadEvents}").ShouldBe($"E3 81 0000 {Event0}");
    }

    [Fact]
    public async Task A_confirm_wait_does_not_survive_the_connection()
    {
        await Start();
        Feed(Binaries[0], true);
        Master.Ask($"C0 {ReadEvents}");
        var newcomer = Bench.Connect();
        newcomer.Send("C0 00");
        newcomer.Ask($"C1 {ReadEvents}").ShouldBe($"E1 81 0000 {Event0}");
    }

    [Fact]
    public async Task Two_masters_each_have_their_own_events_selection_restart_bit_and_classes()
    {
        await Start(builder => builder.Configure(options => options with { ReportRestart = true })
            .AddMaster(1).AddMaster(2, master => master with { DefaultVariations = new Dictionary<int, int> { [2] = 2 } }));
        var second = Bench.Connect(address: 2);
        Master.Request("02 5001 00 07 07 00").ShouldBe("C0 81 0000");
        Master.Request("16 3C04 06 0100 06").ShouldBe("C1 81 0000");
        Feed(Binaries[0], true);

        Master.ReadAll("3C04 06").ShouldBe(Event0);
        second.Ask("C0 01 3C02 06").ShouldBe($"E0 81 8000 0202 17 01 00 81 {T0}");
        Master.Ask($"C5 03 {Crob(0)}");
        second.Ask($"C6 04 {Crob(0)}").ShouldBe($"C6 81 8200 {Crob(0, status: "02")}");
        Master.Ask($"C6 04 {Crob(0)}").ShouldBe($"C6 81 0000 {Crob(0)}");
    }

    [Fact]
    public async Task Masters_with_one_link_address_are_told_apart_by_IP_address()
    {
        await Start(builder => builder
            .AddMaster(1, master => master with { RemoteAddress = IPAddress.Parse("127.0.0.2") })
            .AddMaster(1, master => master with { RemoteAddress = IPAddress.Parse("127.0.0.3") }));
        Feed(Binaries[0], true);
        Master.Request(ReadEvents).ShouldBe("");
        Bench.Connect(remoteAddress: "127.0.0.2").ReadAll("3C02 06").ShouldBe(Event0);
        Bench.Connect(remoteAddress: "::ffff:127.0.0.3").ReadAll("3C02 06").ShouldBe(Event0);
        Outstation.Masters.Select(master => master.Name).Should().Equal("1", "1#2");
    }

    [Fact]
    public async Task Any_master_is_answered_at_its_own_address_as_an_option()
    {
        await StartWithMaster(master => master with { AnswerAny = true });
        Bench.Connect(address: 777).Request(ReadBinary0).ShouldBe("C0 81 0000 0102 00 00 00 01");
    }

    [Fact]
    public async Task A_select_cannot_be_finished_by_another_station_on_the_same_line()
    {
        await StartWithMaster(master => master with { AnswerAny = true });
        var line = Bench.Connect(address: 5, permanent: true);
        line.Ask($"C0 03 {Crob(0)}");
        new BenchMaster(line.Connection, address: 6).Ask($"C1 04 {Crob(0)}").ShouldBe($"C1 81 0000 {Crob(0, status: "02")}");
    }

    [Fact]
    public async Task The_application_is_told_of_connections_requests_and_confirmed_events()
    {
        List<string> told = [];
        List<ConfirmNotice> confirms = [];
        await Start(builder => builder
            .OnConnection(notice => told.Add($"{notice.Source.Master} {(notice.IsConnected ? "came" : "left")}"))
            .OnRequest(notice => told.Add($"{notice.Function} {notice.Errors}"))
            .OnRequest(_ => throw new InvalidOperationException("a listener's own bug"))
            .OnEventsConfirmed(confirms.Add));
        Feed(Analogs[1], 5);
        Feed(Binaries[2], true);
        Feed(Counters[0], 1);

        var response = Master.Request("01 3C02 06 3C03 06");
        confirms.Should().BeEmpty();
        Master.Confirm(response);
        Master.Request("01 6301 06");
        Master.Connection.Drop();

        told.Should().Equal("1 came", "Read None", "Read ObjectUnknown", "1 left");
        confirms.Should().ContainSingle().Which.Events.Select(item => $"{item.Type} {item.Index} {item.Value}").Should()
            .Equal("AnalogInput 1 5", "BinaryInput 2 1");
        confirms[0].Remaining.Should().Be(1);
    }

    [Fact]
    public async Task A_suspended_outstation_is_silent_and_a_new_address_takes_effect_at_once()
    {
        await Start();
        Outstation.IsSuspended = true;
        Master.Request(ReadBinary0).ShouldBe("");
        Outstation.IsSuspended = false;
        Outstation.Address = 20;
        Master.Request(ReadBinary0).ShouldBe("");
        Master.Outstation = 20;
        Master.Request(ReadBinary0).ShouldStartWith("C2 81");
    }
}
