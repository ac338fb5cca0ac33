using System.Diagnostics;
using System.Net;

namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>One run of polls. Only a server of this program can tell what it has allocated.</summary>
internal sealed record PollRun(double Cpu, double Rate, double? Allocated);

/// <summary>A server of a workload, with the load client connected to each of its outstations.</summary>
internal sealed class PolledServer : IDisposable
{
    private const int FirstPeerPort = 10_000, MostPeerOutstations = 2000;

    private readonly Child _client;
    private readonly bool _isEmbedding;

    public PolledServer(Workshop shop, string kind, Workload workload, int count)
    {
        var place = kind == "peer" ? Loopback.RequireFree(new(IPAddress.Loopback, FirstPeerPort), count) : Loopback.Take(count);
        var objects = shop.Write("objects", workload.Objects);
        _isEmbedding = kind is "embedding" or "hosted";
        Server = kind switch
        {
            "floor" => new(shop.Program("answer"), place.Address, place.Port, count, objects),
            "native" => StartTool(shop, shop.NativeTool!, workload, place, "--count", count),
            "jit" => StartTool(shop, Workshop.JitTool, workload, place, "--count", count),
            "page" => StartTool(shop, shop.Tool, workload, place, "--web", Loopback.Take()),
            "peer" => new("sh", "-c", $"exec {shop.Options.Peer}"
                .Replace("{port}", $"{place.Port}").Replace("{count}", $"{count}").Replace("{analogs}", $"{workload.Analogs}")),
            _ => new(
                Workshop.Embedding, "serve", "--as", kind, "--points", shop.Write("points.csv", workload.List()), "--tcp", place,
                "--count", count),
        };
        _client = new(shop.Program("poller"), place.Address, place.Port, count, objects, kind == "peer" ? "size" : "objects");
    }

    public Child Server { get; }

    /// <summary>The servers that the options ask for and that can serve this many outstations. The floor is the last.</summary>
    public static string[] Kinds(Workshop shop, int count) =>
    [
        .. shop.Options.Servers.Where(kind => kind == "native" ? shop.NativeTool is not null : kind != "page" || count == 1),
        .. shop.Options.Peer is not null && count <= MostPeerOutstations ? ["peer"] : Array.Empty<string>(),
        "floor",
    ];

    public static string NameOf(Workshop shop, string kind) => kind switch
    {
        "native" => "Native tool",
        "jit" => "JIT tool",
        "embedding" => "Embedding",
        "hosted" => "Hosted",
        "page" => $"{shop.ToolName}, page on",
        "peer" => shop.Options.PeerName,
        _ => "Floor",
    };

    /// <summary>Starts a tool with the workload's points, and gives each point its value.</summary>
    public static Child StartTool(Workshop shop, string tool, Workload workload, IPEndPoint place, params object[] flags)
    {
        var list = shop.Write("points.csv", workload.List());
        var server = new Child([tool, "serve", "--points", list, "--meter", "stdin", "--tcp", place, .. flags]);
        if (flags.Contains("--web"))
        {
            // This line gives the page's address.
            server.ReadLine();
        }

        foreach (var point in Workload.Read(list))
        {
            var answer = server.Ask($"{point.Name} {Workload.ValueOf(point)}");
            BenchmarkException.Unless(answer == "ok", $"The tool answered a value for {point.Name} with: {answer}");
        }

        return server;
    }

    public PollRun Poll(TimeSpan length)
    {
        var allocated = Allocated();
        var (cpu, started) = (Server.CpuMicroseconds, Stopwatch.GetTimestamp());
        var polls = _client.AskNumbers($"{length.TotalSeconds}")[0];
        var rate = polls / Stopwatch.GetElapsedTime(started).TotalSeconds;
        return new((Server.CpuMicroseconds - cpu) / polls, rate, (Allocated() - allocated) / polls);
    }

    public void Dispose()
    {
        _client.Dispose();
        Server.Dispose();
    }

    private double? Allocated() => _isEmbedding ? Server.AskNumbers("allocated")[0] : null;
}
