using System.Net;

namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>What the meters saw since their last report. The delays are from a jump's reply to its unsolicited response.</summary>
internal sealed record MeterReport(double Reads, double FewestReads, double Reported, double Missed, double MedianNs, double TailNs);

/// <summary>The Modbus meters of C/meters.c, which says what their registers hold.</summary>
internal sealed class MockMeters : IDisposable
{
    public const int Floats = 60;

    private readonly Child _process;

    /// <param name="shop">Where the program is.</param>
    /// <param name="count">How many meters, on consecutive ports.</param>
    /// <param name="jumpEvery">The reads from one jump of the first float to the next, or 0 for no jumps.</param>
    public MockMeters(Workshop shop, int count, int jumpEvery)
    {
        First = Loopback.Take(count);
        _process = new(shop.Program("meters"), First.Address, First.Port, count, jumpEvery);
    }

    public IPEndPoint First { get; }

    public static bool CouldGive(int meter, int index, float value) => (value - (230 + meter + index)) * 8 is 0 or 1 or 2 or 3;

    public string LineOf(int meter) => $"tcp:{First.Address}:{First.Port + meter}";

    public void ConnectMasters(IPEndPoint first) => _process.Ask($"masters {first.Address} {first.Port}");

    public MeterReport Report()
    {
        var figures = _process.AskNumbers("report");
        return new(figures[0], figures[1], figures[2], figures[3], figures[4], figures[5]);
    }

    public void Dispose() => _process.Dispose();
}
