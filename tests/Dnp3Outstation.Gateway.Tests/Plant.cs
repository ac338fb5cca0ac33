using System.Net;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Gateway.Tests;

/// <summary>A gateway whose settings file and point list a test rewrites.</summary>
internal sealed class Plant : IAsyncDisposable
{
    /// <summary>Analogs as g30v2, with events in class 2 as g32v2.</summary>
    public const string Headings = "type,index,name,class,variation,event variation\n";

    private readonly List<Stream> _connections = [];

    public Plant(GatewayOptions? options = null)
    {
        Write("list.csv", Headings + "analog,0,level,2,2,2\n");
        Gateway = new((options ?? new()) with
        {
            LoggerFactory = Log,
            FindBackend = name => name switch { "hand" => Meter, "other" => OtherMeter, _ => null },
        });
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("dnp3-gateway-").FullName;

    public IPEndPoint Address { get; } = FreeAddress();

    public HandMeter Meter { get; } = new();

    public HandMeter OtherMeter { get; } = new();

    public LogRecorder Log { get; } = new();

    public Dnp3Gateway Gateway { get; }

    public Outstation[] Outstations => [.. Gateway.Groups.SelectMany(group => group.Outstations)];

    public void Write(string name, string text) => File.WriteAllText(Path.Combine(Folder, name), text);

    /// <param name="keys">JSON members, with ' for ". They override the list, the hand meter and the port.</param>
    public Task StartAsync(string keys = "") => Gateway.StartAsync(Read(keys), Cancel).Limited();

    public Task ReloadAsync(string keys = "") => Gateway.ReloadAsync(Read(keys), Cancel).Limited();

    public async Task<WireMaster> ConnectAsync(int outstation = 10, int master = 1)
    {
        var channel = (TcpServerChannel)Outstations.First(each => each.Address == outstation).Channels[0];
        _connections.Add(await Patience.ConnectAsync(channel.LocalEndPoint));
        return new(_connections[^1], master) { Outstation = outstation };
    }

    public async ValueTask DisposeAsync()
    {
        _connections.ForEach(connection => connection.Dispose());
        await Gateway.DisposeAsync();
        Directory.Delete(Folder, recursive: true);
    }

    private GatewaySettings Read(string keys)
    {
        Write("base.json", $$"""{ "points": "list.csv", "backend": "hand", "tcp": "{{Address}}" }""");
        Write("site.json", $"{{ {keys.Replace('\'', '"')} }}");
        return GatewaySettings.Read(
            SettingsSource.FromFile(Path.Combine(Folder, "base.json")), SettingsSource.FromFile(Path.Combine(Folder, "site.json")));
    }
}
