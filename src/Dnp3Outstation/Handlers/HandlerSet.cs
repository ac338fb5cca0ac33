using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Handlers;

/// <summary>The callbacks of an outstation. Handlers add up: the application's are asked first and may refuse, then the device's.</summary>
internal sealed record HandlerSet
{
    public HandlerLayer Application { get; set; } = HandlerLayer.Empty;

    public HandlerLayer Device { get; set; } = HandlerLayer.Empty;

    /// <summary>The points that the device's handlers know, if there is a device.</summary>
    public PointMap? DevicePoints { get; set; }

    public Func<ClearRequest, CancellationToken, ValueTask<bool>>? Clear =>
        Application.Clears.Length + Device.Clears.Length > 0 ? ClearAsync : null;

    public IEnumerable<Func<RequestSource, Timestamp, CancellationToken, ValueTask<bool>>> TimeWrites =>
        Application.TimeWrites.Concat(Device.TimeWrites);

    public Func<RestartKind, CancellationToken, ValueTask>? Restart =>
        Application.Restarts.Length + Device.Restarts.Length > 0 ? RestartAsync : null;

    public bool ChecksSelects => Application.Controls.Length + Device.Controls.Length > 0;

    public Action<RequestNotice>? Request { get; set; }

    public Action<RequestNotice>? InlineRequest { get; set; }

    public Action<ConnectionNotice>? Connection { get; set; }

    public Action<ConfirmNotice>? Confirm { get; set; }

    public HandlerSet Copy() => this with { Application = Application.Copy(), Device = Device.Copy() };

    /// <summary>A copy without the application's handlers for some points, and with new ones.</summary>
    public HandlerSet Changed(IEnumerable<Point> removed, Dictionary<Point, OutputHandler> added)
    {
        Dictionary<(PointType, PointIndex), OutputHandler> outputs = new(Application.Outputs ?? []);
        foreach (var point in removed)
        {
            outputs.Remove((point.Type, point.Index));
        }

        foreach (var (output, handler) in added)
        {
            outputs[(output.Type, output.Index)] = handler;
        }

        return this with { Application = Application with { Outputs = outputs } };
    }

    public bool Handles(Point output) =>
        Application.Controls.Length > 0 || Application.HandlerOf(output) is not null
        || Device.HandlerOf(output) is not null || (Device.Controls.Length > 0 && IsOfDevice(output));

    public bool IsOfDevice(Point point) => point.Handle.Map == DevicePoints;

    private ValueTask<bool> ClearAsync(ClearRequest request, CancellationToken cancellationToken) =>
        new ClearChain(this, request, cancellationToken).RunAsync();

    // The master has been told that the device restarts, so a handler that throws must not keep the others from it.
    private async ValueTask RestartAsync(RestartKind kind, CancellationToken cancellationToken)
    {
        List<Exception> errors = [];
        foreach (var handler in Application.Restarts.Concat(Device.Restarts))
        {
            try
            {
                await handler(kind, cancellationToken).ConfigureAwait(false);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                errors.Add(error);
            }
        }

        if (errors.Count > 0)
        {
            throw new AggregateException(errors);
        }
    }
}
