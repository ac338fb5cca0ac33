using System.Buffers.Binary;
using System.Text;
using Dnp3Outstation.Events;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Modbus.Tests.Ime.LogBench;

namespace Dnp3Outstation.Modbus.Tests.Ime;

/// <summary>What keeps a logged record from reaching a master late, wrongly scaled or not at all.</summary>
public sealed class BillingTests : IDisposable
{
    private static readonly DateTimeOffset Past = June.AddYears(-5);

    private readonly LogBench _line = new(log: ImeLog.Energy);
    private readonly MemoryStore _store = new();

    private SimulatedModule Device => _line.Device;

    public void Dispose() => _line.Dispose();

    [Fact]
    public void A_meter_that_gave_its_ratios_in_an_earlier_run_is_never_taken_to_have_none()
    {
        SendFirstRecordAtRatio200();
        _line.Add(Past.AddMinutes(15), 1);
        Device.Refuse = address => address == 0x1200 ? (byte)2 : (byte)0;
        using var gateway = new Gateway(_line, store: _store);
        gateway.PollUntilLogged("held back, because the module does not give");
        gateway.PollForRequests(100);
        gateway.Events.Should().NotContain(each => each.Group == 22 && each.Quality == Quality.Online);
        Device.Refuse = null;
        gateway.PollUntilRecord(_line.Logged[^1].Time);
        gateway.Records(22, 0, 1).Select(record => record.Value).Should().Equal(1000);
    }

    [Fact]
    public void The_stored_ratio_serves_when_the_meter_is_not_asked()
    {
        SendFirstRecordAtRatio200();
        _line.Add(Past.AddMinutes(15), 1);
        using var gateway = new Gateway(_line, new ImeOptions { LiveBlock = false }, store: _store);
        gateway.PollUntilRecord(_line.Logged[^1].Time);
        gateway.Records(22, 0, 1).Select(record => record.Value).Should().Equal(1000);
    }

    [Fact]
    public void Records_from_around_a_change_of_ratio_are_flagged_and_later_ones_are_good()
    {
        SendFirstRecordAtRatio200();
        _line.Add(Past.AddMinutes(15), 1);
        Device.Set(0x1200, 20, 10);
        using var gateway = new Gateway(_line, store: _store);
        gateway.PollUntilRecord(_line.Logged[^1].Time);
        gateway.PollUntil(() => Encoding.UTF8.GetString(_store.Values[KeyOf("ime.ratio.energy")!]) == "20");
        _line.Add(Past.AddMinutes(30), 1);
        gateway.PollUntilRecord(_line.Logged[^1].Time);
        gateway.Logged(22, 0).Select(each => (each.Value, each.Quality)).Should().Equal((100, Quality.None), (200, Quality.Online));
        gateway.Bench.Log.Lines.Should().ContainMatch("Warning*ratio changed from 200 to 20*");
    }

    [Fact]
    public void A_ratio_of_one_is_assumed_only_with_a_warning()
    {
        using var gateway = new Gateway(_line);
        gateway.PollUntilLogged("1 is assumed");
        gateway.Bench.Log.Lines.Should().ContainMatch("Warning*1 is assumed. A count is 0.01 W or 10 Wh*");
    }

    [Fact]
    public void A_place_that_the_first_release_stored_goes_on_without_loss_though_the_ratios_are_refused_at_first()
    {
        // Release 0.1.0 wrote this after the second record.
        StoreAsFirstRelease("1 2026-06-01T12:05:00 1780308300 FA3B49E9201DFF80 0 2026-06-01T12:05:00 2026-06-01T12:05:00");
        _line.Add(June, 3, 300);
        _line.Add(June.AddHours(-1), 2, 300);
        Device.Set(0x1200, 200, 10);
        var refusals = 6;
        Device.Refuse = address => address == 0x1200 && refusals-- > 0 ? (byte)2 : (byte)0;
        using var gateway = new Gateway(_line, store: _store);

        // Left to itself, simulated time can pass the minute that the bridge waits for the ratios while the thread pool is busy.
        gateway.PollUntil(() =>
        {
            Thread.Sleep(50);
            return gateway.Bench.Log.Lines.Any(line => line.Contains("200, from the meter", StringComparison.Ordinal));
        });
        gateway.PollUntil(() => gateway.Records(32, 35, 1).Count() == 3 && gateway.Records(22, 0, 1).Count() == 3);
        gateway.Records(22, 0, 0.001).Should().Equal(_line.Logged.Skip(2));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void A_date_at_which_the_first_release_stalled_when_the_clock_was_set_back_goes_on_without_loss(int oldRecords)
    {
        StoreAsFirstRelease("1 2021-06-01T11:59:59 0 0000000000000000 0 2021-06-01T11:59:59 2021-06-01T11:59:59");
        _line.Add(Past.AddMinutes(-15 * oldRecords), oldRecords, 900);
        _line.Add(Past.AddHours(-3), 3, 900);
        Device.Set(0x1200, 1, 10);
        using var gateway = new Gateway(_line, store: _store);
        gateway.PollUntilRecord(_line.Logged[^1].Time);
        gateway.Records(22, 0, 0.1).Should().Equal(_line.Logged.TakeLast(3));
    }

    [Theory]
    [InlineData("CET-1CEST,M3.5.0,M10.5.0/3", true)]
    [InlineData("/usr/share/zoneinfo/Europe/Rome", true)]
    [InlineData(":Etc/UTC", false)]
    [InlineData("UTC0", false)]
    [InlineData("", false)]
    public void A_machine_zone_that_fell_back_to_utc_is_noticed(string name, bool isMissing)
    {
        ModuleZone.MissingZone(name, TimeZoneInfo.Utc).Should().Be(isMissing ? name : null);
        ModuleZone.MissingZone(name, Rome).Should().BeNull();
    }

    [Theory]
    [InlineData(0, 3600)]
    [InlineData(0, 5)]
    [InlineData(10, 3600)]
    [InlineData(10, 400)]
    public void With_no_backfill_only_new_records_come_even_if_the_clock_is_then_set_back(int oldRecords, int seconds)
    {
        _line.Add(Past.AddSeconds(-300 * oldRecords), oldRecords, 300);
        Device.Clock = TimeZoneInfo.ConvertTime(Past, Rome).DateTime;
        using var gateway = new Gateway(_line, new ImeOptions { Backfill = TimeSpan.Zero }, store: _store);
        gateway.PollUntil(() => KeyOf("ime.place.real-time") is not null);
        _line.Add(Past.AddSeconds(-seconds), 3, 1);
        gateway.PollUntilRecord(_line.Logged[^1].Time);
        gateway.Records(22, 0, 0.1).Should().Equal(_line.Logged.TakeLast(3));
    }

    [Theory]
    [InlineData(EventBufferPolicy.PerType, 56)]
    [InlineData(EventBufferPolicy.SharedPool, 56)]
    [InlineData(EventBufferPolicy.PerClassOctets, 1500)]
    public void Energies_reach_a_master_that_polls_only_their_class_and_the_rest_waits(EventBufferPolicy policy, int room)
    {
        for (var n = 0; n < 20; n++)
        {
            Device.Add(Device.RealTime, new DateTime(2020, 1, 1, 0, n, 0), 0);
        }

        using var gateway = new Gateway(_line, buffer: room, policy: policy) { Classes = "3C0406" };
        gateway.PollUntilLogged("RealTime log: held back, because a master's buffer has no room for 26 more analog events");
        _line.Add(Past, 60, 300);
        gateway.PollUntilRecord(_line.Logged[^1].Time);
        gateway.Records(22, 0, 0.1).Should().Equal(_line.Logged);
        gateway.Classes = "3C0306";
        gateway.PollUntil(() => gateway.Logged(32, 35).Count == 60 && gateway.Logged(32, 0).Count == 20);
        gateway.Logged(32, 35).Select(each => each.Time!.Value.ToDateTimeOffset()).Should().Equal(_line.Logged.Select(each => each.Time));
        gateway.Master.LostEvents.Should().Be(0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_log_that_is_switched_off_is_not_read(bool energy)
    {
        Device.Set(0x1000, new ushort[0x70]);
        _line.Add(Past, 1);
        Device.Add(Device.RealTime, Device.Clock, 0);
        using var gateway = new Gateway(_line, new ImeOptions { EnergyLog = energy, RealTimeLog = !energy });
        gateway.PollUntilRecord(Past);
        gateway.PollForRequests(50);
        (energy ? Device.RealTime : Device.Energy).PagesRead.Should().Be(0);
        gateway.Logged(energy ? 32 : 22, 0).Should().BeEmpty();
    }

    [Theory]
    [InlineData(90, 1, 10, true, 5, true)]
    [InlineData(90, 2, 10, true, -5, true)]
    [InlineData(-90, 1, -10, true, -5, true)]
    [InlineData(-90, 2, -10, true, 5, true)]
    [InlineData(-100, 0, -10, true, 5, false)]
    [InlineData(0, 1, 10, false, 5, false)]
    [InlineData(300, 1, 10, false, 5, false)]
    public void A_logged_power_is_signed_by_its_power_factor_and_sector_or_else_flagged(
        short factor, short sector, double active, bool activeIsGood, double reactive, bool reactiveIsGood)
    {
        // In a type 1 record: P and Q of the total at 34 and 38, its factor and sector at 46; those of L2 at 56, 68, 78 and 84.
        Device.Add(Device.RealTime, new DateTime(2021, 6, 1, 12, 0, 0), 0);
        foreach (var (p, q, f, s) in new[] { (34, 38, 46, 48), (56, 68, 78, 84) })
        {
            var record = Device.RealTime.Records[0].Octets.AsSpan();
            BinaryPrimitives.WriteInt32BigEndian(record[p..], 1000);
            BinaryPrimitives.WriteInt32BigEndian(record[q..], 500);
            BinaryPrimitives.WriteInt16BigEndian(record[f..], factor);
            BinaryPrimitives.WriteInt16BigEndian(record[s..], sector);
        }

        using var gateway = new Gateway(_line);
        gateway.PollUntilRecord(Past);
        int[] indices = [10, 11, 17, 20, 16];
        var (activePower, reactivePower) = ((active, Flags(activeIsGood)), (reactive, Flags(reactiveIsGood)));
        indices.Select(index => gateway.Logged(32, index).Single()).Select(each => (each.Value, each.Quality))
            .Should().Equal(activePower, reactivePower, activePower, reactivePower, (0, Quality.Online));

        static Quality Flags(bool isGood) => isGood ? Quality.Online : Quality.Online | Quality.ReferenceError;
    }

    [Fact]
    public void Logged_zeros_markers_dips_leaps_and_resets_are_flagged_also_across_restarts()
    {
        // 0x41 is ONLINE with DISCONTINUITY.
        (uint Count, int Flags)[] records =
        [
            (0, 1), (70_000, 0x41), (0, 0), (70_020, 1), (uint.MaxValue, 0), (70_030, 1), (9, 0x41), (70_040, 0x41), (70_050, 1),
            (90_000_000, 0x41), (70_060, 0x41), (70_070, 1), (3, 0x41), (8, 1),
        ];
        Device.Set(0x1200, 1, 10);
        foreach (var (minute, (count, flags)) in records.Index())
        {
            Device.Add(Device.Energy, new DateTime(2021, 6, 1, 12, minute, 0), count);
            using var gateway = new Gateway(_line, store: _store);
            gateway.PollUntil(() => gateway.Logged(22, 0).Count > 0);
            gateway.Logged(22, 0).Single().Quality.Should().Be((Quality)flags, "the count is {0}", count);
        }
    }

    private string? KeyOf(string name) => _store.Values.Keys.SingleOrDefault(key => key.EndsWith(name, StringComparison.Ordinal));

    // That release stored neither a ratio nor a place for the demands.
    private void StoreAsFirstRelease(string place)
    {
        using (var first = new Gateway(_line, store: _store))
        {
            first.PollUntil(() => KeyOf("ime.place.energy") is not null);
        }

        var placeKey = KeyOf("ime.place.energy")!;
        _store.Values.Keys.Where(key => key.Contains("ime.", StringComparison.Ordinal)).ToList()
            .ForEach(key => _store.Values.TryRemove(key, out _));
        _store.Values[placeKey] = Encoding.UTF8.GetBytes(place);
    }

    private void SendFirstRecordAtRatio200()
    {
        Device.Set(0x1200, 200, 10);
        _line.Add(Past, 1);
        using var gateway = new Gateway(_line, store: _store);
        gateway.PollUntil(() => gateway.Logged(22, 0).Count + gateway.Logged(32, 35).Count == 2);
        gateway.Bench.Log.Lines.Should().ContainMatch("Information*200, from the meter. A count is 0.01 W or 1000 Wh");
    }
}
