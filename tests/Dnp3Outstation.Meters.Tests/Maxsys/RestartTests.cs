using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

public sealed class RestartTests
{
    private const string Recording = "status.recording";

    [Fact]
    public async Task A_changed_table_starts_the_card_afresh_with_the_meters_own_counts()
    {
        await using var card = await UsedAsync(Card.Tables(0x0031));

        card.Profile.Reprogram(Card.Tables(0x0031, $"{Card.Volts}*10,{Card.Energy}"));

        card.Bench.Advance(5000); // The order to freeze every second is forgotten too.
        card.Master.Ask($"C0 01 {Card.AllEvents} 3C01 06").ShouldBe("C0 81 8000 1405 00 0000 6E000000 1E03 00 0000 FC080000");
    }

    [Fact]
    public async Task Equal_or_refused_tables_change_nothing()
    {
        await using var card = await UsedAsync(Card.Tables(0x0031));

        card.Profile.Reprogram(Card.Tables(0x0031, $"{Card.Volts}*1, {Card.Energy}"));
        Assert.Throws<ArgumentException>(() => card.Profile.Reprogram(Card.Tables(0x0131)));

        card.Indications.Should().Be(Indications.Class2Events | Indications.Class3Events);
        card.Profile.Options.Table32.Flag.Should().Be(0x0031);
    }

    [Fact]
    public async Task A_new_address_takes_effect_on_the_open_connection()
    {
        await using var card = await Card.StartAsync(0);

        card.Profile.Reprogram(new() { Table32 = new() { Gen = 77 } });

        card.Master.Ask("C0 01").ShouldBe("");
        card.Master.Outstation = 77;
        card.Master.Ask("C1 01").ShouldBe("C1 81 8000");
    }

    [Theory]
    [InlineData(0x0031, new[] { 230.0 }, 10)]
    [InlineData(0x0030, new double[0], 110)]
    public async Task Stored_events_and_clears_outlive_the_process_only_while_the_tables_stay(int flag, double[] events, int count)
    {
        var store = new MemoryStore();
        await (await UsedAsync(Card.Tables(0x0031), builder => builder.UseStore(store))).DisposeAsync();

        await using var card = await Card.StartAsync(Card.Tables(flag), builder => builder.UseStore(store));
        card.Meter.Set(Card.Energy, 110);

        card.Values("2000 06").Should().Equal(events);
        card.Values("1400 06").Should().Equal(count);
    }

    [Fact]
    public async Task An_idle_meter_silences_the_card_and_recording_starts_it_afresh()
    {
        await using var card = await UsedAsync(Card.Tables(0x0031));

        card.Meter.Set(Recording, 0);
        card.Master.SendFrame(0xC9);
        card.Master.Ask("C0 01 3C01 06").ShouldBe("");
        card.Errors.Should().Equal(MaxsysError.MeterIdle);

        card.Meter.Set((Recording, 1), (Card.Volts, 100));
        card.Master.Ask($"C1 01 {Card.AllEvents} 3C01 06").ShouldBe("C1 81 8000 1405 00 0000 6E000000 1E03 00 0000 64000000");
        card.Errors.Should().BeEmpty();
        card.Bench.Log.Lines.Should().ContainInOrder(
            "Warning: MAXsys error 31: the meter is idle, so DNP3 has stopped.", "Information: MAXsys error 31 has ended.");
    }

    [Fact]
    public async Task A_lost_meter_is_error_11_and_is_not_taken_for_an_idle_one()
    {
        await using var card = await UsedAsync(Card.Tables(0));
        card.Meter.Set(Recording, 1);

        card.Meter.Fail();
        await Eventually.TrueAsync(() => card.Bench.Outstation.GetStatus().Indications == Indications.DeviceTrouble);

        card.Errors.Should().Equal(MaxsysError.MeterCommunication);
        card.Master.Ask("C0 01 1E00 06").ShouldBe("C0 81 4000 1E01 00 0000 04 E6000000");
        await Eventually.TrueAsync(() =>
        {
            card.Bench.Advance(1000);
            return card.Errors.Count == 0;
        });
    }

    [Theory]
    [InlineData(false, 0x000C, 0x0400, 32)]
    [InlineData(true, 0x000B, 0x0400, 33)]
    [InlineData(true, 0x0004, 0x0400, 33)]
    [InlineData(true, 0x000C, 0x0000, 31)]
    public async Task A_card_that_cannot_boot_is_silent_until_its_tables_are_put_right(bool hasTable32, int mode, uint status, int code)
    {
        await using var card = await Card.StartAsync(new MaxsysOptions
        {
            Table0 = new() { HasTable32 = hasTable32 },
            Table3 = new() { UnitStatus = status },
            Table32 = new() { Mode = mode },
        });

        card.Master.Ask("C0 01").ShouldBe("");
        card.Errors.Should().Equal((MaxsysError)code);
        card.Bench.Log.Lines.Should().ContainSingle(line => line.StartsWith($"Warning: MAXsys error {code}:", StringComparison.Ordinal));

        card.Profile.Reprogram(new());
        card.Master.Ask("C1 01").ShouldBe("C1 81 8000");
        card.Errors.Should().BeEmpty();
    }

    [Theory]
    [InlineData("0D", "8000")]
    [InlineData("0E", "8C00")]
    public async Task Restarts_get_an_empty_answer_and_only_a_cold_one_loses_the_events(string function, string indications)
    {
        await using var card = await UsedAsync(Card.Tables(0x0031));

        card.Master.Ask($"C8 {function}").ShouldBe("C8 81 0C00");

        card.Master.Ask("C9 01 1400 06").ShouldBe($"C9 81 {indications} 1405 00 0000 0A000000");
    }

    [Fact]
    public async Task A_cold_restart_is_answered_even_if_the_link_must_be_reset_first()
    {
        await using var card = await Card.StartAsync(0x1010);
        card.Meter.Set(Card.Volts, 230);

        card.Master.Send("C0 0D");
        card.Master.NextFrame().ShouldBe("40");
        card.Master.SendFrame(0x80);
        card.Master.NextFrame().ShouldBe("73 ?? C0 81 8400");

        card.Bench.Advance(1000);
        await Eventually.TrueAsync(() => card.Bench.Outstation.GetStatus().Masters[0].QueuedEvents == 0);
    }

    [Theory]
    [InlineData(0x15, 120)]
    [InlineData(0x25, 3600)]
    [InlineData(0x35, 86_400)]
    public async Task The_transmit_timeout_resets_a_card_whose_master_has_fallen_silent(int baud, int seconds)
    {
        await using var card = await Card.StartAsync(new MaxsysOptions { Table32 = new() { Baud = baud } });
        var timeout = seconds * 1000;
        card.Meter.Set(Card.Volts, 230);
        card.Bench.Advance(2.5 * timeout);
        card.Master.Ask($"C0 {Card.ClearRestart}").ShouldBe("C0 81 0400"); // The timeout needs a first activity.

        card.Bench.Advance(timeout - 1);
        card.Master.SendFrame(0xC9);
        card.Master.NextFrame().ShouldBe("0B");
        card.Bench.Advance(timeout - 1);
        Restarts().Should().Be(0);
        card.Bench.Advance(1);
        Restarts().Should().Be(1);

        card.Bench.Advance(3.0 * timeout);
        Restarts().Should().Be(1);
        card.Master.Ask("C1 01").ShouldBe("C1 81 8000");
        card.Bench.Advance(timeout);
        Restarts().Should().Be(2);

        int Restarts() => card.Bench.Log.Lines.Count(line => line.Contains("transmit timeout", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Without_a_transmit_timeout_silence_changes_nothing()
    {
        await using var card = await Card.StartAsync(0);
        card.Master.Request(Card.ClearRestart);

        card.Bench.Time.Advance(TimeSpan.FromDays(2));

        card.Indications.Should().Be(Indications.None);
    }

    /// <summary>A card in service: 230 V, 110 Wh of which 100 are cleared, events waiting, and an order to freeze every second.</summary>
    private static async Task<Card> UsedAsync(MaxsysOptions tables, Action<OutstationBuilder>? configure = null)
    {
        var card = await Card.StartAsync(tables, configure);
        card.Meter.Set((Card.Volts, 230), (Card.Energy, 100));
        card.Master.Request(Card.ClearRestart);
        await card.Bench.RequestAsync("09 1400 06");
        card.Master.Request("0B 3202 07 01 E8EB665E6F01 E8030000 1400 06");
        card.Meter.Set(Card.Energy, 110);
        return card;
    }
}
