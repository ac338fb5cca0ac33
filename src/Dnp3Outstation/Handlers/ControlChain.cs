using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Handlers;

/// <summary>
/// Takes one request through the control handlers. Every handler checks before any operates, so that a refusal comes before anything
/// has moved. In each round the application's handlers come before the device's.
/// </summary>
internal sealed class ControlChain(HandlerSet handlers, ControlRequest request, CancellationToken cancellationToken)
{
    public async ValueTask RunAsync()
    {
        await CheckAsync(handlers.Application, IsLeftToApplication).ConfigureAwait(false);
        await CheckAsync(handlers.Device, IsLeftToDevice).ConfigureAwait(false);
        if (request.IsAllOrNothing && request.Commands.FirstOrDefault(command => command.Status > CommandStatus.Success) is { } refused)
        {
            foreach (var command in request.Commands)
            {
                command.Complete(refused.Status!.Value);
            }
        }
        else if (request.Function != FunctionCode.Select)
        {
            await OperateAsync(handlers.Application, IsLeftToApplication).ConfigureAwait(false);
            await OperateAsync(handlers.Device, IsLeftToDevice).ConfigureAwait(false);
        }
    }

    // An output's own handler takes precedence, so those for whole requests are shown only the other outputs' commands.
    private bool IsLeftToApplication(Command command) => handlers.Application.HandlerOf(command.Point) is null;

    private bool IsLeftToDevice(Command command) =>
        IsLeftToApplication(command) && handlers.Device.HandlerOf(command.Point) is null && handlers.IsOfDevice(command.Point);

    private async ValueTask CheckAsync(HandlerLayer layer, Func<Command, bool> isLeftToLayer)
    {
        foreach (var handler in layer.Controls)
        {
            if (Begin(isLeftToLayer) is { } part)
            {
                await handler.CheckAsync(part, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    private async ValueTask OperateAsync(HandlerLayer layer, Func<Command, bool> isLeftToLayer)
    {
        foreach (var command in request.Commands)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (layer.HandlerOf(command.Point) is { } operate && command.TryBegin())
            {
                command.Complete(await operate(command, cancellationToken).ConfigureAwait(false));
            }
        }

        foreach (var handler in layer.Controls)
        {
            if (Begin(isLeftToLayer) is { } part)
            {
                await handler.OperateAsync(part, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    /// <summary>The commands to give to the next handler, or null if there are none.</summary>
    private ControlRequest? Begin(Func<Command, bool> wanted)
    {
        cancellationToken.ThrowIfCancellationRequested();
        foreach (var command in request.Commands.Where(wanted))
        {
            command.TryBegin();
        }

        return request.Open(wanted) is { Commands.Count: > 0 } part ? part : null;
    }
}
