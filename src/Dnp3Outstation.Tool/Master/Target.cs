using Dnp3Outstation.Link;
using Dnp3Outstation.Serial;
using Dnp3Outstation.Testing;

namespace Dnp3Outstation.Tool.Master;

/// <summary>An outstation, and how to reach it.</summary>
/// <param name="Place">HOST:PORT, or the path of the serial line.</param>
internal sealed record Target(string Place)
{
    public LinkAddress Outstation { get; init; } = 10;

    public LinkAddress Master { get; init; } = 1;

    /// <summary>Null for a network.</summary>
    public SerialSettings? Serial { get; init; }

    public TestMasterTls? Tls { get; init; }

    /// <summary>Null without Secure Authentication.</summary>
    public TestMasterUser? User { get; init; }

    /// <summary>The master's own port, or 0 for any. Null unless it is UDP.</summary>
    public int? UdpPort { get; init; }

    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(5);

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>The master that it returns has its session keys, and confirms no events unless it is prepared to.</summary>
    /// <exception cref="IOException">The outstation cannot be reached; the message says why.</exception>
    public async Task<TestMaster> ConnectAsync(TextWriter? trace, CancellationToken stopping, Action<TestMaster>? prepare = null)
    {
        var options = new TestMasterOptions
        {
            Outstation = Outstation,
            Master = Master,
            Timeout = Timeout,
            TimePerOctet = Serial?.CharacterTime ?? TimeSpan.Zero,
            FirstSequence = Random.Shared.Next(16),
            Trace = trace is null ? null : trace.WriteLine,
            Time = Time,
        };
        var master = this switch
        {
            { Serial: { } serial } => TestMaster.Over(SerialLine.Open(Place, serial, Time), options, Place),
            { UdpPort: { } port } => await TestMaster.ConnectUdpAsync(Place, options, port, stopping),
            { Tls: { } tls } => await TestMaster.ConnectTlsAsync(Place, tls, options, stopping),
            _ => await TestMaster.ConnectTcpAsync(Place, options, stopping),
        };
        master.ConfirmsEvents = false;
        prepare?.Invoke(master);
        try
        {
            await (User is null ? Task.CompletedTask : master.AuthenticateAsync(User, stopping));
            return master;
        }
        catch
        {
            await master.DisposeAsync();
            throw;
        }
    }

    /// <summary>A failure's message, with the options that could fix it.</summary>
    public string Explain(Exception failure) => failure is NoAnswerException silence
        ? $"No answer from {this} within {DurationText.Show(Timeout)}. {Advice(silence)}"
        : failure is NotAuthenticatedException && User is null ? $"{failure.Message} Give --key-file, and --user if it is not 1."
        : failure.Message;

    public override string ToString() => $"outstation {Outstation} on {Place}";

    private string Advice(NoAnswerException silence) => silence switch
    {
        { Received: Silence.AwaitsConfirm } =>
            "It is waiting for the confirm of an unsolicited response: try a longer --timeout, or poll --confirm.",
        { Received: Silence.Damage } => "Frames arrived damaged: check the line.",
        { Received: Silence.OtherFrames } => "Other frames from it arrived, so the addresses are right. Try a longer --timeout.",
        { Received: Silence.OtherAddresses, MisaddressedFrame: { } seen } =>
            $"A frame came from address {seen.Source} for master {seen.Destination}: "
            + $"try --address {seen.Source} --master {seen.Destination}.",
        { Received: Silence.Noise } => "Octets arrived, but no good DNP3 frame: check "
            + (Serial is null ? "the port, and whether it expects TLS." : "--baud, --parity and the wiring."),
        _ => $"An outstation ignores frames with the wrong link addresses: check --address (now {Outstation}) "
            + $"and --master (now {Master}){(Serial is null ? "" : ", then --baud, --parity and the wiring")}."
            + (UdpPort is 0 ? " If it answers to a fixed port, give that as --local-port." : "")
            + (silence.Received == Silence.Echo ? " The request itself came back, so the line echoes or is looped." : ""),
    };
}
