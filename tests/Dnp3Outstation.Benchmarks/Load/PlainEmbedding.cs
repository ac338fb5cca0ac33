using System.Net;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Benchmarks.Load;

/// <summary>
/// The library as an application would use it: the public API, and the runtime's default settings. It takes the tool's flags.
/// </summary>
internal static class PlainEmbedding
{
    public static async Task<int> ServeAsync(string[] args)
    {
        // The meter is only accepted, so that one command line serves for this and for the tool.
        var flags = new Flags(args, "--points", "--tcp", "--count", "--address", "--master", "--meter");
        var (points, first) = (WorkloadList.Read(flags.Text("--points")), IPEndPoint.Parse(flags.Text("--tcp")));
        var (values, random) = (new UpdateBatch(), new Random(1));
        foreach (var point in points)
        {
            values.SetNumber(
                point, point is BinaryInput or BinaryOutput ? random.Next(2) : random.NextDouble() * 1e5, mode: UpdateMode.Initial);
        }

        List<Outstation> outstations = [];
        for (var n = 0; n < flags.Number("--count", 1); n++)
        {
            var outstation = new OutstationBuilder(flags.Number("--address", 10, least: 0), points)
                .AddMaster(flags.Number("--master", 1, least: 0))
                .AddChannel(new TcpServerChannel(new IPEndPoint(first.Address, first.Port + n)))
                .Build();
            outstations.Add(outstation);
            outstation.Update(values);
            await outstation.StartAsync();
        }

        Console.WriteLine($"Listening on {outstations.Count} ports from {first}");
        await Console.OpenStandardInput().CopyToAsync(Stream.Null);
        await Task.WhenAll(outstations.Select(outstation => outstation.DisposeAsync().AsTask()));
        return 0;
    }
}
