using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Modbus.Tests.Ime.LogBench;

namespace Dnp3Outstation.Modbus.Tests.Ime;

public sealed class BridgeTests
{
    private const int Type1Fields = 26;

    // Records are years older than the simulated present, so that their events stand apart from those of the line.
    private static readonly DateTimeOffset Past = June.AddYears(-5);

    [Fact]
    public void Ten_thousand_records_cross_a_module_that_loses_one_reply_in_ten_and_the_end_of_daylight_saving()
    {
        using var line = new LogBench();
        line.Device.Set(0x5140, 4, 3);
        line.Add(new DateTimeOffset(2021, 10, 28, 0, 0, 0, TimeSpan.Zero), 10_000, seconds: 60);
        line.Device.Loss = 0.1;
        using var gateway = new Gateway(line, new ImeOptions { Backfill = null, PollInterval = TimeSpan.FromMinutes(1) });
        gateway.PollUntilRecord(line.Logged[^1].Time);
        gateway.PollForRequests(100);
        gateway.Records(32, 0, 1000).Should().Equal(line.Logged);
        gateway.Records(32, 34, 1).Should().HaveCount(10_000);
        gateway.Master.LostEvents.Should().Be(0);
        line.Device.RepliesLost.Should().BeGreaterThan(1000);
        line.Device.Writes.Should().BeEmpty();
    }

    [Fact]
    public void Each_field_of_a_record_makes_an_event_changed_or_not_and_present_values_make_none()
    {
        using var line = new LogBench();
        line.Device.Set(0x1000, new ushort[0x70]);
        line.Add(Past, 3, steady: true);
        using var gateway = new Gateway(line);
        gateway.PollUntilRecord(line.Logged[^1].Time);
        line.Device.Set(0x1000, 0x0003, 0x7CF8);
        gateway.Await(30, 5, 0, point => point.Value > 0).Value.Should().BeApproximately(228.6, 1e-4);
        gateway.PollForRequests(30);
        int[] fields = [.. Enumerable.Range(0, 7), .. Enumerable.Range(10, 18), 34];
        gateway.Events.Where(each => each.Group != 2).Select(each => (each.Group, each.Variation, each.Index, each.Time)).Should().Equal(
            from record in line.Logged from index in fields select (32, 7, index, (Timestamp?)record.Time));
    }

    [Theory]
    [InlineData(1, 99_999_999, 1_410_065_308)]
    [InlineData(1000, 99_999_999, 9_999_999)]
    public void An_energy_record_and_the_live_counter_are_scaled_alike(double counterUnit, uint count, uint expected)
    {
        // With a ratio of 20 a count is 100 Wh, and 9,999,999,900 Wh has gone round 2^32 twice.
        using var line = new LogBench(log: ImeLog.Energy);
        line.Device.Set(0x1000, new ushort[0x70]);
        line.Device.Set(0x101C, (ushort)(count >> 16), (ushort)count);
        line.Device.Set(0x1200, 20, 10);
        line.Device.Add(line.Log, new DateTime(2021, 6, 1, 12, 0, 0), count);
        using var gateway = new Gateway(line, new ImeOptions { CounterUnit = counterUnit });
        gateway.PollUntil(() => gateway.Logged(22, 0).Count + gateway.Logged(32, 35).Count == 2);
        gateway.Events.Where(each => each.Group != 2).OrderBy(each => each.Group).Select(each => (each.Group, each.Index, each.Value))
            .Should().Equal((22, 0, expected), (22, 1, 0), (22, 2, 0), (22, 3, 0), (32, 35, 0), (32, 36, 0));
        gateway.Bench.Read(20, 1, 0).Value.Should().Be(expected);
    }

    [Fact]
    public void While_the_master_is_away_records_wait_in_the_module_even_as_the_line_comes_and_goes()
    {
        using var line = new LogBench();
        line.Device.Set(0x1000, new ushort[0x70]);
        line.Add(Past, 50);
        using var gateway = new Gateway(line, buffer: (4 * Type1Fields) + 3);
        line.Time.RunUntil(() => gateway.Master.QueuedEvents >= 4 * Type1Fields);
        var pages = line.Log.PagesRead;
        for (var outage = 0; outage < 3; outage++)
        {
            line.Device.Silent = true;
            gateway.Await(30, 5, 0, point => point.Quality == Quality.CommLost);
            line.Device.Silent = false;
            gateway.Await(30, 5, 0, point => point.Quality == Quality.Online);
            gateway.IdleForRequests(20);
        }

        line.Log.PagesRead.Should().Be(pages);
        gateway.PollUntilRecord(line.Logged[^1].Time);
        gateway.Records(32, 0, 1000).Should().Equal(line.Logged);
        gateway.Master.LostEvents.Should().Be(0);
    }

    [Fact]
    public void An_outage_of_the_line_is_reported_and_then_filled_from_the_log_with_no_live_value_ahead_of_it()
    {
        using var line = new LogBench();
        line.Device.Set(0x1000, new ushort[0x70]);
        line.Add(Past, 2);
        using var gateway = new Gateway(line);
        gateway.PollUntilRecord(line.Logged[^1].Time);
        line.Device.Wire.Unplugged = true;
        gateway.PollUntil(() => gateway.Events.Exists(each => (each.Group, each.Index, each.Quality) == (32, 0, Quality.CommLost)));
        gateway.Master.Indications.Should().HaveFlag(Indications.DeviceTrouble);
        line.Add(Past.AddSeconds(20), 30);
        line.Device.Wire.Unplugged = false;
        gateway.PollUntilRecord(line.Logged[^1].Time);
        gateway.Records(32, 0, 1000).Should().Equal(line.Logged);

        // Analog 7 is in no type 1 record, so only a live value can tell that it is back.
        gateway.PollUntil(() => LineEvents(7).Count() == 2);
        LineEvents(7).Should().Equal(Quality.CommLost, Quality.Online);
        LineEvents(0).Should().Equal(Quality.CommLost);

        IEnumerable<Quality> LineEvents(int index) =>
            gateway.Events.Where(each => (each.Group, each.Index) == (32, index) && each.Time!.Value.ToDateTimeOffset() >= June)
                .Select(each => each.Quality);
    }

    [Fact]
    public void After_each_power_cut_the_bridge_goes_on_from_the_place_stored_with_its_events()
    {
        using var line = new LogBench();
        line.Add(new DateTimeOffset(2021, 10, 30, 23, 0, 0, TimeSpan.Zero), 48, seconds: 300);
        var store = new MemoryStore();
        List<(DateTimeOffset, uint)> received = [];
        while (received.Count < line.Logged.Count)
        {
            using var gateway = new Gateway(line, buffer: 5 * Type1Fields, store: store);
            gateway.PollUntil(() => gateway.Records(32, 0, 1000).Count() >= Math.Min(4, line.Logged.Count - received.Count));
            received.AddRange(gateway.Records(32, 0, 1000));
            line.Time.Run(gateway.Bench.Outstation.WaitUntilDurableAsync(TestContext.Current.CancellationToken));

            // What it reads from here on never reaches the disk.
            store.IsCut = true;
            gateway.IdleForRequests(60);
        }

        received.Should().Equal(line.Logged);
    }

    [Fact]
    public void A_first_run_starts_a_day_before_the_modules_clock_and_keeps_that_start_through_a_long_stop()
    {
        using var line = new LogBench();
        line.Add(Past.AddHours(-30), 3);
        line.Device.Clock = new DateTime(2021, 6, 1, 12, 0, 0);
        var store = new MemoryStore();
        using (var first = new Gateway(line, new ImeOptions(), store: store))
        {
            first.PollUntil(() => store.Values.Keys.Any(key => key.EndsWith("ime.place.real-time", StringComparison.Ordinal)));
        }

        line.Add(Past, 10, seconds: 36_000);
        using var second = new Gateway(line, new ImeOptions(), store: store);
        second.PollUntilRecord(line.Logged[^1].Time);
        second.Records(32, 0, 1000).Should().Equal(line.Logged.Skip(3));
    }

    [Fact]
    public void Two_outstations_on_one_module_each_get_every_record_of_the_repeated_hour()
    {
        using var line = new LogBench();
        line.Add(new DateTimeOffset(2021, 10, 30, 23, 30, 0, TimeSpan.Zero), 36, seconds: 300);
        using var one = new Gateway(line);
        using var other = new Gateway(line);
        foreach (var gateway in new[] { one, other })
        {
            gateway.PollUntilRecord(line.Logged[^1].Time);
            gateway.Records(32, 0, 1000).Should().Equal(line.Logged);
        }
    }

    [Fact]
    public void A_buffer_too_small_for_one_record_is_an_error_and_drops_nothing()
    {
        using var line = new LogBench();
        line.Add(Past, 2);
        using var gateway = new Gateway(line, buffer: Type1Fields - 1);
        gateway.PollUntil(() => gateway.Bench.Log.Lines.Any(text => text.Contains("a record makes 26 events", StringComparison.Ordinal)));
        gateway.Events.Should().NotContain(each => each.Group == 32);
    }

    [Fact]
    public void Records_that_the_module_overwrote_are_logged_as_a_gap()
    {
        using var line = new LogBench();
        line.Add(Past, 1);
        using var gateway = new Gateway(line);
        gateway.PollUntilRecord(Past);
        lock (line.Device.Gate)
        {
            line.Log.Records.Clear();
            line.Add(Past.AddHours(1), 1);
        }

        gateway.PollUntilRecord(Past.AddHours(1));
        gateway.Bench.Log.Lines.Should().ContainMatch("Warning*no records between 2021-06-01 10:00:00Z and 2021-06-01 11:00:00Z");
    }
}
