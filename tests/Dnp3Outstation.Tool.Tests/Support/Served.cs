using System.IO.Pipelines;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tool.Tests.Support;

/// <summary>A running <c>serve</c>, with its standard input and masters to talk to it.</summary>
internal sealed partial class Served : IAsyncDisposable
{
    public const string AnyPort = "127.0.0.1:0";

    /// <summary>Analog 0 as g30v2, with events in class 2 as g32v2, and a relay.</summary>
    public const string SmallList = "type,index,name,class,variation,event variation\nanalog,0,level,2,2,2\nbinary output,0,pump,0,2,\n";

    private readonly Pipe _input = new();
    private readonly List<Stream> _connections = [];

    private Served(string[] args) => Run = ToolRun.Start(_input.Reader.AsStream(), ["serve", .. args]);

    public ToolRun Run { get; }

    /// <summary>The first line that it printed.</summary>
    public string Listening { get; private set; } = "";

    /// <summary>The addresses in that line.</summary>
    public IPEndPoint[] EndPoints => [.. LoopbackAddress().Matches(Listening).Select(match => IPEndPoint.Parse(match.Value))];

    public static async Task<Served> StartAsync(params string[] args)
    {
        var served = new Served(args);
        served.Listening = await served.Run.AwaitLineAsync("Listening");
        return served;
    }

    /// <summary>Serves <see cref="SmallList"/> from standard input.</summary>
    public static Task<Served> StartSmallAsync(Scratch scratch, params string[] args) =>
        StartAsync(["--points", scratch.Write("small.csv", SmallList), "--meter", "stdin", "--tcp", AnyPort, .. args]);

    public async Task<WireMaster> ConnectAsync(int master = 1, int outstation = 10, int port = 0)
    {
        _connections.Add(await Patience.ConnectAsync(EndPoints[port]));
        return new(_connections[^1], master) { Outstation = outstation };
    }

    public async Task TypeAsync(string line, string answer = "ok")
    {
        await _input.Writer.WriteAsync(Encoding.UTF8.GetBytes(line + "\n"));
        await Run.AwaitLineAsync(answer);
    }

    public Task EndInputAsync() => _input.Writer.CompleteAsync().AsTask();

    public async ValueTask DisposeAsync()
    {
        _connections.ForEach(connection => connection.Dispose());
        await EndInputAsync();
        await Run.DisposeAsync();
    }

    [GeneratedRegex(@"127\.0\.0\.1:\d+")]
    private static partial Regex LoopbackAddress();
}
