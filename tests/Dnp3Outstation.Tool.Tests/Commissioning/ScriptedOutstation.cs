using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Commissioning;

/// <summary>
/// Outstation 10, played by the test octet by octet, with the tool as its master 1. The tool starts at a sequence number of its own
/// choice, so a solicited fragment's number is written here as counted from the first request's.
/// </summary>
internal sealed class ScriptedOutstation : IAsyncDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ToolRun _tool;
    private NetworkStream _stream = null!;
    private WireMaster _frames = null!;
    private int? _firstSequence;

    private ScriptedOutstation(string[] args)
    {
        _listener.Start();
        _tool = ToolRun.Start(
            [.. args, "--tcp", $"{_listener.LocalEndpoint}", .. args.Contains("--timeout") ? [] : (string[])["--timeout", "60s"]]);
    }

    public ToolRun Tool => _tool;

    public static async Task<ScriptedOutstation> StartAsync(params string[] args)
    {
        var outstation = new ScriptedOutstation(args);
        await outstation.AcceptAsync();
        return outstation;
    }

    public async Task AcceptAsync()
    {
        _stream = new(await _listener.AcceptSocketAsync(Patience.Cancel).AsTask().Limited(), ownsSocket: true);
        (_frames, _firstSequence) = (new(_stream), null);
    }

    public void HangUp() => _stream.Dispose();

    public async Task ExpectAsync(string fragment)
    {
        var frame = await _frames.NextFrameAsync();
        (frame.Control, frame.Destination, frame.Source, frame.Data[0] & 0xC0).Should().Be((0xC4, 10, 1, 0xC0));
        Renumber(frame.Data[1..], -(_firstSequence ??= frame.Data[1] & 0x0F)).ShouldBe(fragment);
    }

    public async Task ExpectLinkAsync(int control) =>
        (await _frames.NextFrameAsync()).Should().BeEquivalentTo(new WireFrame(control, 10, 1, []));

    public Task SendAsync(string fragment, int link = 0x44, int transport = 0xC0) =>
        SendAsync(new WireFrame(link, 1, 10, [(byte)transport, .. Renumber(Hex.Parse(fragment), _firstSequence ?? 0)]));

    public Task SendAsync(WireFrame frame) => SendRawAsync(Hex.Format(frame.ToOctets()));

    public Task SendRawAsync(string octets) => _stream.SendAsync(octets);

    public async Task AnswerAsync(string request, string response)
    {
        await ExpectAsync(request);
        await SendAsync(response);
    }

    /// <summary>Shows that the tool sends nothing more, and gives its result.</summary>
    public async Task<ToolResult> EndAsync()
    {
        await _stream.ExpectClosedAsync();
        _frames.Unread.Should().Be(0, "the tool must have sent nothing else");
        return await _tool.EndAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _tool.DisposeAsync();
        HangUp();
        _listener.Dispose();
    }

    private static byte[] Renumber(byte[] fragment, int by) =>
        (fragment[0] & 0x10) != 0 ? fragment : [(byte)((fragment[0] & 0xF0) | ((fragment[0] + by) & 0x0F)), .. fragment[1..]];
}
