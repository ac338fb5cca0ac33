using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Interop.Tests;

/// <summary>Wireshark reads our responses. It takes a second to start, so all requests are made first and dissected in one run.</summary>
public sealed class WiresharkTests
{
    private const string Relay = "0C01 17 01 03 81 02 64000000 C8000000 00";

    // Every variation of a point's data that Wireshark 4.0 reads. docs/interoperability.md lists those that it does not.
    private static readonly (int Group, int[] Variations)[] Known =
    [
        (1, [1, 2]), (2, [1, 2, 3]), (3, [1, 2]), (4, [1, 2]), (10, [1, 2]), (11, [1, 2]), (13, [1, 2]),
        (20, [.. UpTo(8)]), (21, [.. UpTo(12)]), (22, [.. UpTo(8)]), (23, [.. UpTo(8)]),
        (30, [.. UpTo(6)]), (31, [7, 8]), (32, [.. UpTo(8)]), (33, [5, 6, 7, 8]), (34, [1, 2, 3]),
        (40, [.. UpTo(4)]), (42, [.. UpTo(8)]), (43, [2, 4, 5, 6, 7, 8]), (110, [0]), (111, [0]),
    ];

    private static readonly (string Request, Reading[] Expected)[] Others =
    [
        ("03" + Relay, [new(12, 1, 3) { Text = "81 2 100 200", Flags = 0 }]),
        ("04" + Relay, [new(12, 1, 3) { Text = "81 2 100 200", Flags = 2 }]),
        ("05 2901 28 0100 2C01 6079FEFF 00", [new(41, 1, 300) { Value = -100_000, Flags = 0 }]),
        ("05 2902 17 01 01 3930 00", [new(41, 2, 1) { Value = 12345, Flags = 0 }]),
        ("05 2903 17 01 01 0000C03F 00", [new(41, 3, 1) { Value = 1.5, Flags = 0 }]),
        ("05 2904 17 01 09 00000000000004C0 00", [new(41, 4, 9) { Value = -2.5, Flags = 4 }]),
        ("01 3201 07 01", [new(50, 1, 0) { Time = Bench.Epoch.ToUnixTimeMilliseconds() }]),
        ("0D", [new(52, 2, 0) { Value = 500 }]),
        ("01 00FC 00 00 00", [new(0, 252, 0) { Text = "Example Works" }]),
        ("01 00F0 00 00 00", [new(0, 240, 0) { Value = 2048 }]),
        ("01 00E8 00 00 00", [new(0, 232, 0) { Value = 300 }]),
        ("01 00E7 00 00 00", [new(0, 231, 0) { Value = 1 }]),
        ("01 00CB 00 00 00", [new(0, 203, 0) { Value = 412.5 }]),
    ];

    private static readonly string[] ByQualifier =
        ["00 00 03", "01 0000 0300", "07 04", "08 0400", "17 04 00 01 02 03", "28 0400 0000 0100 0200 0300"];
    private static readonly Lazy<Task<Dictionary<string, Exchange>>> Exchanges = new(DissectAllAsync);

    public static TheoryData<int, int> Variations =>
        new(Known.SelectMany(row => row.Variations.Select(variation => (row.Group, variation))));

    public static TheoryData<string> OtherRequests => new(Others.Select(other => other.Request));

    public static TheoryData<string> Qualifiers => new(ByQualifier);

    [Theory]
    [MemberData(nameof(Variations))]
    public async Task Every_point_reads_back_as_it_was_put_in(int group, int variation)
    {
        var (plant, readings) = await ReadAsync(ReadOf(group, variation));
        readings.RemoveAll(reading => reading.Group == 51);

        readings.Should().OnlyContain(reading => reading.Group == group);
        readings.Select(reading => reading.Index).Should().Equal(Plant.Indices);
        readings[0].Variation.Should().Be(variation);
        readings.ForEach(plant.Check);
    }

    [Theory]
    [MemberData(nameof(OtherRequests))]
    public async Task Controls_times_and_attributes_read_as_they_should(string request) =>
        (await ReadAsync(request)).Readings.Should().Equal(Others.Single(other => other.Request == request).Expected);

    [Theory]
    [MemberData(nameof(Qualifiers))]
    public async Task A_read_by_any_qualifier_gives_its_points(string range)
    {
        var (plant, readings) = await ReadAsync("01 1E01" + range);

        readings.Select(reading => reading.Index).Should().Equal(0, 1, 2, 3);
        readings.ForEach(plant.Check);
    }

    [Fact]
    public async Task All_attributes_are_read_in_one_response() =>
        (await ReadAsync("01 00FE 06"))
            .Readings.Should().Contain(Others.SelectMany(other => other.Expected).Where(reading => reading.Group == 0));

    [Fact]
    public async Task A_frame_with_a_wrong_CRC_or_a_short_object_would_be_noticed()
    {
        var truncated = new WireFrame(0x44, 1, 10, Hex.Parse("C0 C0 81 0000 1E01 00 00 01 01 00000000")).ToOctets();

        var dissections = await Wireshark.DissectAsync([truncated, Hex.Parse("05 64 0A 44 01 00 0A 00 6E 25 C0 C0 81 90 00 9B 2D")]);

        dissections.Should().HaveCount(2).And.OnlyContain(dissection => dissection.Complaints.Length > 0);
    }

    private static IEnumerable<int> UpTo(int last) => Enumerable.Range(1, last);

    private static string ReadOf(int group, int variation) => $"01 {group:X2}{variation:X2} 06";

    private static async Task<(Plant Plant, List<Reading> Readings)> ReadAsync(string request)
    {
        var (plant, dissections) = (await Exchanges.Value)[request];
        dissections.SelectMany(dissection => dissection.Complaints).Should().BeEmpty();
        return (plant, [.. dissections.SelectMany(dissection => dissection.Readings)]);
    }

    private static async Task<Dictionary<string, Exchange>> DissectAllAsync()
    {
        string[] requests =
        [
            .. Known.SelectMany(row => row.Variations.Select(variation => ReadOf(row.Group, variation))),
            .. Others.Select(other => other.Request), .. ByQualifier.Select(range => "01 1E01" + range), "01 00FE 06",
        ];
        var answers = await Task.WhenAll(requests.Select(AskAsync));
        var dissections = new Queue<Dissection>(await Wireshark.DissectAsync(answers.SelectMany(answer => answer.Frames)));
        return requests.Zip(answers).ToDictionary(
            pair => pair.First, pair => new Exchange(pair.Second.Plant, [.. pair.Second.Frames.Select(_ => dissections.Dequeue())]));
    }

    /// <summary>Asks a fresh outstation in which every point has changed once and been frozen, so that each has one event.</summary>
    private static async Task<(Plant Plant, List<byte[]> Frames)> AskAsync(string request)
    {
        var plant = new Plant { Clock = Bench.Epoch.ToUnixTimeMilliseconds() };
        await using var bench = await Bench.StartAsync(builder => plant.Declare(builder.Configure(options => options with
        {
            TimeSyncPeriod = null,
            Attributes = [DeviceAttribute.Text(252, "Example Works"), DeviceAttribute.Real(203, 412.5)],
        })));
        plant.Change(bench.Outstation);
        plant.Change(bench.Outstation);
        plant.ExpectFreeze();
        bench.Master.Request("07 1400 06 1E00 06").ShouldBe("?? 81 ?? 00");
        if (request.StartsWith("01 0D", StringComparison.Ordinal) || request.StartsWith("01 2B", StringComparison.Ordinal))
        {
            OperateEveryOutput(bench.Master);
        }

        bench.Master.Send("CF" + request);
        return (plant, bench.Master.Connection.TakeFrames());
    }

    private static void OperateEveryOutput(BenchMaster master)
    {
        foreach (var index in Plant.Indices)
        {
            var address = $"28 0100 {index & 0xFF:X2}{index >> 8:X2}";
            var (latch, setPoint) = (3 + (index % 2), Hex.Format(BitConverter.GetBytes(index - 2.25f)));
            master.Request($"05 0C01 {address} {latch:X2} 01 00000000 00000000 00 2903 {address} {setPoint} 00");
        }
    }

    private sealed record Exchange(Plant Plant, Dissection[] Dissections);
}
