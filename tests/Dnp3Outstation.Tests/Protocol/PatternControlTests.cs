using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class PatternControlTests : Plant
{
    [Fact]
    public async Task It_is_off_by_default()
    {
        await Start();
        Master.Request("05" + Pattern("03")).ShouldBe("C0 81 0002");
    }

    [Fact]
    public async Task Each_output_in_the_masks_is_operated_once_after_the_select()
    {
        await StartOn();
        const string Again = "0C03 01 0100 0100 01";
        Master.Request("04" + Pattern("03")).ShouldBe("C0 81 0000" + Pattern("03", "02"));
        Master.Request("03" + Pattern("03") + Again).ShouldBe("C1 81 0000" + Pattern("03") + Again);
        Operated.Should().BeEmpty();
        Master.Request("04" + Pattern("03") + Again).ShouldBe("C2 81 0000" + Pattern("03") + Again);
        Operated.Select(command => (command.Point.Index.Value, ((BinaryCommand)command).State)).Should().Equal((0, true), (1, true));
    }

    [Fact]
    public async Task Nothing_moves_if_the_mask_is_empty_an_output_is_missing_or_the_request_is_mixed()
    {
        await StartOn();
        Master.Request("05" + Pattern("00")).ShouldBe("C0 81 0000" + Pattern("00", "03"));
        Master.Request("05" + Pattern("05")).ShouldBe("C1 81 0004" + Pattern("05", "04"));
        string[] mixed =
            [Pattern("01") + Crob(1), Crob(1) + Pattern("01"), "0C03 00 00 07 01", Pattern("01")[..^16], Pattern("01") + Pattern("02")];
        mixed.Should().AllSatisfy(objects => Master.Request("05" + objects).ShouldBe("?? 81 0004"));
        Outstation.Configure(options => options with { MaxControlsPerRequest = 1, SubsetLevel = Options.SubsetLevel.Level3 });
        Master.Request("05" + Pattern("03")).ShouldBe("?? 81 0000" + Pattern("03", "08"));
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task The_one_status_is_that_of_the_first_failure()
    {
        await StartOn();
        Operate = (command, _) => new(command.Point.Index.Value == 0 ? CommandStatus.HardwareError : CommandStatus.Success);
        Master.Request("05" + Pattern("03")).ShouldBe("C0 81 0000" + Pattern("03", "06"));
    }

    [Fact]
    public async Task A_handler_that_refuses_one_output_in_its_check_refuses_them_all()
    {
        var interlock = new Interlock();
        await Start(builder =>
        {
            builder.Points.AddBinaryOutput(2);
            builder.OnControls(interlock).Configure(options => options with { AcceptPatternControls = true });
        });
        Master.Request("05" + Pattern("07")).ShouldBe("C0 81 0000" + Pattern("07", "07"));
        Operated.Should().BeEmpty();
    }

    private static string Pattern(string mask, string status = "00") => $"0C02 07 01 03 01 00000000 00000000 {status} 0C03 00 00 07 {mask}";

    private Task StartOn() => StartWith(options => options with { AcceptPatternControls = true });

    private sealed class Interlock : IControlHandler
    {
        public ValueTask CheckAsync(ControlRequest request, CancellationToken cancellationToken)
        {
            request.Commands[0].Complete(CommandStatus.Local);
            return default;
        }

        public ValueTask OperateAsync(ControlRequest request, CancellationToken cancellationToken) => default;
    }
}
