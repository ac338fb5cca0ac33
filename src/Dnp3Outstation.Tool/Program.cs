using Dnp3Outstation.Tool;
using Dnp3Outstation.Tool.Shell;

using var signals = new StopSignals();
var terminal = Terminal.OpenConsole();
return (int)await CommandRunner.RunAsync(Commands.Create(terminal), args, terminal, signals.Token);
