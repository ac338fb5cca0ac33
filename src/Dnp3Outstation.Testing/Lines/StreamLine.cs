namespace Dnp3Outstation.Testing;

/// <summary>Any stream, which it owns.</summary>
internal class StreamLine(Stream stream, string name, TimeProvider time) : WaitingLine(4096, time)
{
    public override string Name => name;

    protected override async Task<int> ReceiveAsync(Memory<byte> buffer, CancellationToken cancellationToken) =>
        await stream.ReadAsync(buffer, cancellationToken).ConfigureAwait(false);

    protected override async Task SendAsync(byte[] octets, CancellationToken cancellationToken)
    {
        await stream.WriteAsync(octets, cancellationToken).ConfigureAwait(false);
        await stream.FlushAsync(cancellationToken).ConfigureAwait(false);
    }

    protected override ValueTask CloseAsync() => stream.DisposeAsync();
}
