using System.Net;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Testing;

/// <summary>One connection of a <see cref="MemoryChannel"/>. Give it to a <see cref="TestMaster"/>, or use its octets yourself.</summary>
public sealed class MemoryConnection : Connection
{
    // It is open from Attach. The outstation's Close gives it a CloseReason, but the outstation is told of the end only by the master's
    // Drop or a hand-over, which take the receiver away.

    private readonly Queue<byte[]> _sent = new();
    private TaskCompletionSource? _waiter;
    private IReceiver? _receiver;

    internal MemoryConnection(string channelName, IPEndPoint? remote, bool isUdp)
    {
        ChannelName = channelName;
        RemoteEndPoint = remote;
        CarriesDatagrams = isUdp;
    }

    /// <inheritdoc/>
    public override string ChannelName { get; }

    /// <inheritdoc/>
    public override IPEndPoint? RemoteEndPoint { get; }

    /// <summary>False once either side has closed the connection.</summary>
    public bool IsOpen => _receiver is not null && CloseReason is null;

    /// <summary>Why the outstation closed the connection, or null while it has not.</summary>
    public string? CloseReason { get; private set; }

    /// <summary>The stream that the application was given, once the connection has been handed over.</summary>
    public MemoryStream? HandedOver { get; private set; }

    /// <summary>Simulates a slow line, so that the outstation's timeouts start later. Octets still arrive at once.</summary>
    public TimeSpan TimePerOctet { get; set; }

    /// <summary>How many writes the outstation has made.</summary>
    internal int Writes { get; private set; }

    internal override bool IsPermanent => RemoteEndPoint is null;

    internal override bool CarriesDatagrams { get; }

    /// <summary>Gives the outstation octets: frames, pieces of them or noise.</summary>
    public void Write(ReadOnlySpan<byte> octets) => _receiver?.Receive(octets);

    /// <summary>Takes the next frame that the outstation has sent, with its CRCs. Empty if there is none.</summary>
    public byte[] ReadFrame()
    {
        lock (_sent)
        {
            return _sent.TryDequeue(out var frame) ? frame : [];
        }
    }

    /// <summary>Simulates an idle gap on the line, which makes the outstation discard an incomplete frame.</summary>
    public void FallSilent() => _receiver?.EndOfBurst();

    /// <summary>Closes the connection from the master's side.</summary>
    public void Drop()
    {
        var receiver = Interlocked.Exchange(ref _receiver, null);
        receiver?.Closed();
        Wake();
    }

    /// <inheritdoc/>
    public override ValueTask<Stream> HandOverAsync(CancellationToken cancellationToken = default)
    {
        Drop();
        HandedOver = new();
        return new(HandedOver);
    }

    internal void Attach(IReceiver receiver) => _receiver = receiver;

    /// <summary>Completes when there is a frame to read, or the connection has closed.</summary>
    internal Task WaitAsync()
    {
        lock (_sent)
        {
            if (_sent.Count > 0 || !IsOpen)
            {
                return Task.CompletedTask;
            }

            _waiter ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
            return _waiter.Task;
        }
    }

    internal override void Send(ReadOnlySpan<byte> frames)
    {
        lock (_sent)
        {
            Writes++;
            while (!frames.IsEmpty)
            {
                var size = FrameSplitter.SizeOf(frames[2]);
                _sent.Enqueue(frames[..size].ToArray());
                frames = frames[size..];
            }

            Wake();
        }
    }

    internal override void Close(string reason)
    {
        CloseReason = reason;
        Wake();
    }

    internal override TimeSpan TimeToSend(int octets) => TimePerOctet * octets;

    private void Wake()
    {
        lock (_sent)
        {
            _waiter?.SetResult();
            _waiter = null;
        }
    }
}
