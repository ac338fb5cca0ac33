using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

public sealed partial class TestMaster
{
    private static readonly ReadItem[] EventClasses = [ReadItem.OfClass(1), ReadItem.OfClass(2), ReadItem.OfClass(3)];

    /// <summary>An integrity poll: the events of classes 1, 2 and 3, and then every value of class 0.</summary>
    public Task<Response> PollAsync(CancellationToken cancellationToken = default) =>
        ReadAsync([.. EventClasses, ReadItem.OfClass(0)], null, cancellationToken);

    /// <summary>Reads the events of classes 1, 2 and 3.</summary>
    public Task<Response> ReadEventsAsync(CancellationToken cancellationToken = default) =>
        ReadAsync(EventClasses, null, cancellationToken);

    /// <summary>Reads one class, type or range.</summary>
    public Task<Response> ReadAsync(ReadItem item, CancellationToken cancellationToken = default) =>
        ReadAsync([item], null, cancellationToken);

    /// <summary>Reads several in one request.</summary>
    /// <param name="items">The headers.</param>
    /// <param name="onFragment">Given each fragment before it is confirmed, so that none is lost if a later one fails.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public Task<Response> ReadAsync(
        IEnumerable<ReadItem> items, Action<Response>? onFragment = null, CancellationToken cancellationToken = default) =>
        RequestAsync(FunctionCode.Read, Headers(items), onFragment, cancellationToken);

    /// <summary>Clears IIN1.7 (DEVICE_RESTART), as a master does at its start-up.</summary>
    public Task<Response> ClearRestartAsync(CancellationToken cancellationToken = default) =>
        RequestAsync("02 50 01 00 07 07 00 // write IIN1.7 as 0", cancellationToken);

    /// <summary>Sets the outstation's clock with g50v1.</summary>
    public Task<Response> WriteTimeAsync(Timestamp time, CancellationToken cancellationToken = default)
    {
        var milliseconds = Enumerable.Range(0, Variation.TimeSize).Select(octet => (byte)(time.Milliseconds >> (8 * octet)));
        byte[] objects = [Variations.TimeGroup, 1, (byte)Qualifier.Count8, 1, .. milliseconds];
        return RequestAsync(FunctionCode.Write, objects, null, cancellationToken);
    }

    /// <summary>Enables unsolicited responses for classes 1, 2 and 3.</summary>
    public Task<Response> EnableUnsolicitedAsync(CancellationToken cancellationToken = default) =>
        RequestAsync(FunctionCode.EnableUnsolicited, Headers(EventClasses), null, cancellationToken);

    /// <summary>Disables unsolicited responses for classes 1, 2 and 3.</summary>
    public Task<Response> DisableUnsolicitedAsync(CancellationToken cancellationToken = default) =>
        RequestAsync(FunctionCode.DisableUnsolicited, Headers(EventClasses), null, cancellationToken);

    private static byte[] Headers(IEnumerable<ReadItem> items) => [.. items.SelectMany(item => item.ToOctets())];
}
