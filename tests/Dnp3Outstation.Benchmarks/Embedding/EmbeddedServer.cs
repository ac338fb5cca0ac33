using System.Net;
using Dnp3Outstation.Benchmarks.Harness;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Benchmarks.Embedding;

/// <summary>
/// The library as an application would use it: the public API, and the runtime's default settings. It takes the tool's flags.
/// Each line of input is answered with the octets allocated so far.
/// </summary>
internal static class EmbeddedServer
{
    public static async Task<int> ServeAsync(string[] args)
    {
        // The meter is only accepted, so that one command line serves for this and for the tool.
        var flags = new Flags(args, "--points", "--tcp", "--count", "--address", "--master", "--meter", "--as");
        var (points, first) = (Workload.Read(flags.Text("--points")), IPEndPoint.Parse(flags.Text("--tcp")));
        var (address, master) = (flags.Number("--address", 10, least: 0), flags.Number("--master", 1, least: 0));
        var places = Enumerable.Range(first.Port, flags.Number("--count", 1)).Select(port => new IPEndPoint(first.Address, port));
        using var hosted = flags.Find("--as") switch
        {
            null or "embedding" => null,
            "hosted" => new HostedOutstations(points, places, address, master),
            var other => throw new ArgumentException($"--as is {other}; it must be embedding or hosted."),
        };
        var outstations = hosted?.Outstations ?? [.. places.Select(place =>
            new OutstationBuilder(address, points).AddMaster(master).AddChannel(new TcpServerChannel(place)).Build())];
        await (hosted?.StartAsync() ?? Task.WhenAll(outstations.Select(outstation => outstation.StartAsync())));

        var values = new UpdateBatch();
        foreach (var point in points)
        {
            values.SetNumber(point, Workload.ValueOf(point));
        }

        Array.ForEach(outstations, outstation => outstation.Update(values));
        Console.WriteLine($"Listening on {outstations.Length} ports from {first}");
        while (Console.ReadLine() is not null)
        {
            hosted?.RequireMeasurements(outstations[0]);
            Console.WriteLine(GC.GetTotalAllocatedBytes(precise: true));
        }

        await Task.WhenAll(outstations.Select(outstation => outstation.DisposeAsync().AsTask()));
        return 0;
    }
}
