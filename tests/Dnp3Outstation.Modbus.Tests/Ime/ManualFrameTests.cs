using System.Globalization;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Modbus.Tests.Support;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Meters.Backends.Ime.ImeField;

namespace Dnp3Outstation.Modbus.Tests.Ime;

/// <summary>
/// The manual's exchanges, octet for octet. Where a name says "recomputed CRC", the printed CRC is wrong, so the frame shows the
/// layout only.
/// </summary>
public sealed class ManualFrameTests : IAsyncDisposable
{
    private readonly JumpingTime _time = new();
    private readonly Queue<(byte[] Request, byte[] Reply)> _script = [];
    private readonly string[] _lines = File.ReadAllLines(SharedFolder.Require("devices/ime-frames.txt"));
    private readonly ModbusClient _client;
    private readonly ImeModule _module;
    private readonly ImeModule _module9B;

    public ManualFrameTests()
    {
        _client = new ModbusClient(new Wire(Answer).Endpoint(9600), _time);
        (_module, _module9B) = (new ImeModule(_client, 0xFF), new ImeModule(_client, 0x9B));
    }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync()
    {
        _script.Should().BeEmpty("every exchange that a test names must take place");
        return _client.DisposeAsync();
    }

    [Fact]
    public void The_clock_is_read_and_set()
    {
        Expect("(1.1)", "(2.1)");
        _time.Run(_module.ReadClockAsync(Token)).Should().Be(Date("2000-01-02 02:46:35"));
        _time.Run(_module.SetClockAsync(Date("2009-06-17 12:11:47"), Token));
    }

    [Fact]
    public void The_settings_are_read()
    {
        Expect("(1.2)");
        _time.Run(_module9B.ReadSettingsAsync(Token)).Should().Be(new ImeLogSettings(TimeSpan.FromSeconds(5), 0, TimeSpan.FromMinutes(5)));
    }

    [Fact]
    public void The_interval_and_the_record_type_are_written_together_each_keeping_the_other()
    {
        ExpectSettings("0001 0002 0000");
        Expect("(2.2)");
        _time.Run(_module.SetIntervalAsync(ImeLog.RealTime, TimeSpan.FromMinutes(5), Token));
        ExpectSettings("0006 0000 0000");
        Expect("(2.2)");
        _time.Run(_module.SetRecordTypeAsync(2, Token));
    }

    [Fact]
    public void The_start_dates_are_read_and_set()
    {
        Expect("(1.3)", "(1.6)", "(2.3)", "(2.6)", "set real-time start date 01/01/01");
        _time.Run(_module.ReadStartDateAsync(ImeLog.Energy, Token)).Should().Be(Date("2000-01-01"));
        _time.Run(_module.ReadStartDateAsync(ImeLog.RealTime, Token)).Should().Be(Date("2000-01-01"));
        _time.Run(_module.SeekAsync(ImeLog.Energy, Date("2009-06-17 12:11:47"), Token));
        _time.Run(_module.SeekAsync(ImeLog.RealTime, Date("2008-10-15 02:30:50"), Token));
        _time.Run(_module.SeekAsync(ImeLog.RealTime, Date("2001-01-01"), Token));
    }

    [Fact]
    public void Daylight_saving_is_read_and_set()
    {
        Expect("(1.4)", "(1.5)", "(2.4)", "(2.5)");
        _time.Run(_module.ReadDaylightSavingAsync(Token)).Should().Be((Date("2009-03-29 03:00"), Date("2009-10-25 02:00")));
        _time.Run(_module.SetDaylightSavingAsync(Date("2009-02-01 01:01:01"), Date("2009-09-11 02:00"), Token));
    }

    [Fact]
    public void Both_logs_are_erased()
    {
        Expect("(2.7)", "(2.8)");
        _time.Run(_module.EraseAsync(ImeLog.Energy, Token));
        _time.Run(_module.EraseAsync(ImeLog.RealTime, Token));
    }

    [Fact]
    public void The_failures_of_reading_A_with_a_recomputed_CRC_and_of_reading_B_have_a_binary_date()
    {
        Expect("failures, reading A", "failures, reading B");
        var report = new ImeFailureReport(ImeFailures.None, ImeFailures.MemorySlot0, Date("2011-12-05 11:28:29"));
        _time.Run(_module.ReadFailuresAsync(Token)).Should().Be(report);
        _time.Run(_module.ReadFailuresAsync(Token)).Should().Be(report with { Current = ImeFailures.MemorySlot0 });
    }

    [Fact]
    public void The_energy_page_with_a_recomputed_CRC_has_eight_records()
    {
        Expect("(1.7)");
        var records = ReadPage(ImeLog.Energy);
        Stamps(records).Should().Be("18/06/09 13:50:00 14:05:00 14:20:00 14:35:00 14:50:00 13:51:33 15:05:00 15:20:00");
        records[^1].Counts.Keys.Should().Equal(
            ActiveEnergyImport, ActiveEnergyExport, ReactiveEnergyImport, ReactiveEnergyExport, AveragePower, MaximumDemand);
        Values(records[^1]).Should().Equal(1_202_000, 1_798_000, 2_199_000, 3880, 7.97, 11.99);
    }

    [Fact]
    public void The_type_0_page_with_a_recomputed_CRC_has_every_field()
    {
        var records = ReadRealTime(0, "(1.8)", "18/06/09 13:51:33 13:51:33", [.. Bits(0, 34)]);
        Values(records[^1]).Should().Equal(
            120.2, 179.8, 219.9, 0.388, 0.797, 1.199, 0.701, 261.3, 346.5, 298.8, 226.33, 393.23, 453.34, 0.49, 1, 50,
            23.02, 71.33, 131.98, 40.67, 124.22, 228.34, 0.49, 0.49, 0.5, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0);
    }

    [Fact]
    public void The_type_1_page_has_the_phases_but_no_line_voltages()
    {
        var records = ReadRealTime(1, "page, type 1", "23/06/09 17:40:16 17:40:26", [.. Bits(0, 6), .. Bits(10, 27), Relays]);
        Values(records[^1]).Should().Equal(
            228.6, 228.3, 228.4, 4.968, 3.926, 3.582, 3.453, 1672.09, 963.55, 1929.49, 0.86, 1, 50,
            985.95, 489.98, 196.16, 565.48, 284.21, 113.86, 0.86, 0.86, 0.86, 1, 1, 1, 0);
    }

    [Fact]
    public void The_type_2_page_has_line_voltages()
    {
        var records = ReadRealTime(2, "page, type 2", "24/06/09 10:24:25 10:24:36 10:24:45 10:24:55", [.. Bits(3, 15), Relays]);
        Values(records[^1]).Should().Equal(4.968, 3.926, 3.582, 3.453, 395.1, 395, 396, 1672.09, 963.55, 1929.49, 0.86, 1, 50, 0);
    }

    [Fact]
    public void The_type_3_page_has_phase_voltages()
    {
        var stamps = "24/06/09 13:33:42 13:33:53 13:34:03 13:34:13";
        var records = ReadRealTime(3, "page, type 3", stamps, [.. Bits(0, 6), .. Bits(10, 15), Relays]);
        Values(records[^1]).Should().Equal(228.6, 228.3, 228.4, 4.968, 3.926, 3.582, 3.453, 1672.09, 963.55, 1929.49, 0.86, 1, 50, 0);
    }

    [Fact]
    public void The_type_4_page_with_recomputed_CRCs_follows_the_bitmap()
    {
        Expect("read type 4 bitmap", "page, type 4");
        var layout = _time.Run(_module9B.ReadChosenFieldsAsync(Token));
        layout.Fields.Should().Equal(EvenBits());
        var records = _time.Run(_module.ReadPageAsync(ImeLog.RealTime, layout, Token)).Records;
        Stamps(records).Should().Be("06/12/11 14:00:00 14:00:30 14:01:00 14:01:30");
        Values(records[^1]).Should().Equal(
            181, 219.9, 1.225, 1.053, 363.4, 700.12, 745.34, 1, 99.05, 371.56, 84.15, 0.93, 0.93, 1, 0, 0, 2, 0);
    }

    [Fact]
    public void The_bitmap_write_with_a_recomputed_CRC_follows_the_unlock_and_is_read_back()
    {
        // The manual's answer to step 2 is a copy of step 1's, so the echo is constructed.
        Expect("step 1: unlock");
        _script.Enqueue((Exchange("step 2: write bitmap").Request, Wire.Hex("9B 10 37 00 00 05 13 84")));
        Expect("read type 4 bitmap");
        _time.Run(_module9B.SetChosenFieldsAsync(EvenBits(), Token));
    }

    private static DateTime Date(string text) => DateTime.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<ImeField> Bits(int first, int last) =>
        Enumerable.Range(first, last - first + 1).Select(bit => (ImeField)bit);

    private static IEnumerable<ImeField> EvenBits() => Bits(0, 34).Where(field => (int)field % 2 == 0);

    private static IEnumerable<double> Values(ImeRecord record) => record.Counts.Select(c => new ImeScale().ToValue(c.Key, c.Value));

    private static string Stamps(IReadOnlyList<ImeRecord> records) => string.Join(
        ' ', records.Select((record, i) => record.Stamp.ToString(i == 0 ? "dd/MM/yy HH:mm:ss" : "HH:mm:ss", CultureInfo.InvariantCulture)));

    private IReadOnlyList<ImeRecord> ReadRealTime(int type, string exchange, string stamps, ImeField[] fields)
    {
        ExpectSettings($"0002 000{type} 0000");
        Expect(exchange);
        var records = ReadPage(ImeLog.RealTime);
        Stamps(records).Should().Be(stamps);
        records[0].Counts.Keys.Should().Equal(fields);
        return records;
    }

    private IReadOnlyList<ImeRecord> ReadPage(ImeLog log) =>
        _time.Run(_module.ReadPageAsync(log, _time.Run(_module.ReadLayoutAsync(log, Token)), Token)).Records;

    private (byte[] Request, byte[] Reply) Exchange(string title)
    {
        var at = Array.IndexOf(_lines, _lines.Single(line => line.Split('|')[0].Contains(title, StringComparison.Ordinal)));
        return (Wire.Hex(_lines[at + 1][1..]), Wire.Hex(_lines[at + 2][1..]));
    }

    private void Expect(params string[] titles) => Array.ForEach(titles, title => _script.Enqueue(Exchange(title)));

    private void ExpectSettings(string words) => _script.Enqueue((Wire.Frame("FF 03 5140 0003"), Wire.Frame("FF 03 06" + words)));

    private byte[] Answer(byte[] request)
    {
        request.Should().Equal(_script.Peek().Request);
        return _script.Dequeue().Reply;
    }
}
