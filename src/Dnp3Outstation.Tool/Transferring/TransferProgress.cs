using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Shell;
using Spectre.Console;

namespace Dnp3Outstation.Tool.Transferring;

/// <summary>A transfer's progress bar, on standard error if that is a terminal.</summary>
internal static class TransferProgress
{
    public static Task ShowAsync(Terminal terminal, string name, FileTransfer transfer, Func<FileTransfer, Task> work) =>
        !terminal.IsErrorRich
        ? work(transfer)
        : RichConsole.ForErrors(terminal).Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(context =>
            {
                var bar = context.AddTask(Markup.Escape(PlainText.Escape(name)), maxValue: 1);
                return work(transfer with { OnProgress = (done, size) => bar.Value = size == 0 ? 1 : (double)done / size });
            });
}
