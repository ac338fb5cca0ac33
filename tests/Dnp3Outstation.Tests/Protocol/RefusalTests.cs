using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

/// <summary>Local mode, the settings that refuse time writes and restarts, and the refusals of a subset level.</summary>
public sealed class RefusalTests : Plant
{
    private const string SetPoint = "2902 17 01 00 0100";

    [Theory]
    [InlineData("03")]
    [InlineData("04")]
    [InlineData("05")]
    public async Task Local_mode_refuses_every_control_and_shows_in_the_indications(string function)
    {
        await Start();
        Outstation.IsLocal = true;

        Master.Request($"{function} {Crob(0)} {SetPoint} 00").ShouldBe($"C0 81 2000 {Crob(0, status: "07")} {SetPoint} 07");
        Master.Request("02 0A01 00 00 00 01").ShouldBe("C1 81 2004");
        Operated.Should().BeEmpty();

        Outstation.IsLocal = false;
        Master.Request($"05 {Crob(0)}").ShouldBe($"C2 81 0000 {Crob(0)}");
    }

    [Fact]
    public async Task Local_mode_stops_a_control_that_was_already_waiting()
    {
        await Start();
        Operate = (_, _) =>
        {
            Outstation.IsLocal = true;
            return new(CommandStatus.Success);
        };

        Master.Request($"05 {Crob(0)} {Crob(1)}").ShouldBe($"C0 81 2000 {Crob(0)} {Crob(1, status: "07")}");
    }

    [Fact]
    public async Task The_application_cannot_undo_the_local_mode_of_a_setting()
    {
        await StartWith(options => options with { Local = true });
        Outstation.IsLocal = false;
        Master.Request($"05 {Crob(0)}").ShouldBe($"C0 81 2000 {Crob(0, status: "07")}");
    }

    [Theory]
    [InlineData(false, false, Quality.Online, false)]
    [InlineData(false, true, Quality.Online, true)]
    [InlineData(true, true, Quality.Online, false)]
    [InlineData(true, false, Quality.Online, true)]
    [InlineData(false, false, Quality.CommLost, true)]
    [InlineData(true, true, Quality.Restart, true)]
    public async Task A_switch_means_local_unless_it_is_known_to_be_at_remote(bool inverted, bool state, Quality quality, bool isLocal)
    {
        await StartWith(options => options with { LocalSwitch = new() { Index = 2, Inverted = inverted } });
        Outstation.Update(Binaries[2], state, quality);

        var response = Master.Request($"05 {Crob(0)}");

        (response[2] & 0x20, (int)response[^1]).Should().Be(isLocal ? (0x20, 7) : (0, 0));
    }

    [Fact]
    public async Task A_switch_that_is_no_binary_input_is_refused()
    {
        await Start();
        Outstation.Invoking(outstation => outstation.Configure(options => options with { LocalSwitch = new() { Name = "breaker" } }))
            .Should().Throw<ArgumentException>().WithMessage("LocalSwitch is 'breaker'*binary input*");
        Outstation.Options.LocalSwitch.Should().BeNull();
    }

    [Fact]
    public async Task The_local_indication_by_itself_refuses_nothing()
    {
        await Start();
        Outstation.SetIndication(Indications.LocalControl, on: true);
        Master.Request($"05 {Crob(0)}").ShouldBe($"C0 81 2000 {Crob(0)}");
    }

    [Fact]
    public async Task An_outstation_that_refuses_time_writes_keeps_its_clock_and_does_not_ask_for_the_time()
    {
        await StartWith(options => options with { AcceptTimeWrites = false, TimeSyncPeriod = TimeSpan.FromDays(1) });
        Master.Request("02 3201 07 01 010000000000").ShouldBe("C0 81 0004");
        Master.Request("18").ShouldBe("C1 81 0000");
        Master.Request("02 3203 07 01 010000000000").ShouldBe("C2 81 0004");
        Master.Request("01 3201 07 01").ShouldBe($"C3 81 0000 3201 07 01 {T0}");
    }

    [Theory]
    [InlineData("0D")]
    [InlineData("0E")]
    public async Task An_outstation_that_refuses_restarts_does_not_restart(string function)
    {
        await StartWith(options => options with { AcceptRestarts = false });
        Master.Request(function).ShouldBe("C0 81 0001");
        Master.Request("01").ShouldBe("C1 81 0000");
    }

    [Theory]
    [InlineData(SubsetLevel.Level2)]
    [InlineData(SubsetLevel.Level3)]
    public async Task Under_a_subset_level_only_the_excess_controls_get_status_8(SubsetLevel level)
    {
        await StartWith(options => options with { SubsetLevel = level, MaxControlsPerRequest = 1 });
        Master.Request($"05 {Crob(0)} {Crob(1)}").ShouldBe($"C0 81 0000 {Crob(0)} {Crob(1, status: "08")}");
        Operated.Should().ContainSingle().Which.Point.Name.Should().Be("breaker");
    }

    [Theory]
    [InlineData(SubsetLevel.None, $"0004 {SetPoint} 04")]
    [InlineData(SubsetLevel.Level2, "0002")]
    [InlineData(SubsetLevel.Level3, "0002")]
    public async Task Under_a_subset_level_a_device_with_no_such_outputs_does_not_know_their_controls(SubsetLevel level, string answer)
    {
        await using var bench = await Bench.StartAsync(builder =>
        {
            builder.Configure(options => options with { SubsetLevel = level, ReportRestart = false, TimeSyncPeriod = null });
            builder.Points.AddBinaryOutput(0);
        });
        bench.Master.Request($"05 {SetPoint} 00").ShouldBe($"C0 81 {answer}");
    }
}
