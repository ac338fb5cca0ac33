using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;

namespace Cabinet;

internal sealed class DoorInterlock : IControlHandler
{
    public bool IsDoorOpen { get; set; }

    public ValueTask CheckAsync(ControlRequest request, CancellationToken cancellationToken)
    {
        foreach (var command in IsDoorOpen ? request.Commands : [])
        {
            command.Complete(CommandStatus.AutomationInhibit);
        }

        return ValueTask.CompletedTask;
    }

    // Commands that are left without a status go on to the profile.
    public ValueTask OperateAsync(ControlRequest request, CancellationToken cancellationToken) => ValueTask.CompletedTask;
}
