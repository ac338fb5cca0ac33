using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>The steps that the procedure has for CROBs and for analog outputs alike.</summary>
public abstract class OutputDevice : Device
{
    protected abstract PointType Type { get; }

    /// <summary>The control's group and variation.</summary>
    protected abstract string Group { get; }

    /// <summary>The control's octets between its index and its status.</summary>
    protected abstract string Fields { get; }

    protected string Control(int index, string status = "00") => $"{Group} 17 01 {index:X2} {Fields} {status}";

    protected string Wide(int index) => $"{Group} 28 0100 {index:X2}00 {Fields} 00";

    protected async Task ShouldSelectAndOperate(SubsetLevel level, string control)
    {
        await Start(level);
        Ask($"03 {control}").ShouldBe($"0000 {control}");
        Operated.Should().BeEmpty();
        Ask($"04 {control}").ShouldBe($"0000 {control}");
        Operated.Should().ContainSingle();
    }

    protected async Task ShouldNotKnow(SubsetLevel level, string function)
    {
        await StartWithout(level, PointType.BinaryOutput, PointType.AnalogOutput);
        Ask($"{function} {Wide(0)}").ShouldBe("0002");
    }

    protected async Task ShouldRefuseWithoutTheseOutputs(SubsetLevel level, string function, string indications)
    {
        await StartWithout(level, Type);
        Master.Ask($"C9 {function} {Wide(0)}").ShouldBe(indications == "" ? "" : $"C9 81 {indications}");
        Operated.Should().BeEmpty();
    }

    protected async Task ShouldRefuseAbsentPoint(SubsetLevel level, string function)
    {
        await Start(level);
        Ask($"{function} {Control(99)}").ShouldBe($"0004 {Control(99, "04")}");
        Operated.Should().BeEmpty();
    }

    protected async Task ShouldRefuseLateOperate(SubsetLevel level)
    {
        await Start(level);
        Ask($"03 {Control(0)}").ShouldBe($"0000 {Control(0)}");
        Bench.Advance(5001);
        Ask($"04 {Control(0)}").ShouldBe($"0000 {Control(0, "01")}");
        Operated.Should().BeEmpty();
    }

    /// <summary>Selects point 0, and operates with a control that differs.</summary>
    protected async Task ShouldRefuseOperate(SubsetLevel level, string operate)
    {
        await Start(level);
        Ask($"03 {Control(0)}").ShouldBe($"0000 {Control(0)}");
        Ask($"04 {operate}").ShouldBe($"0000 {operate[..^2]} 02");
        Operated.Should().BeEmpty();
    }

    /// <summary>Each step is a request's control octet and function, and the status that it must get.</summary>
    protected async Task ShouldFollow(SubsetLevel level, int operations, params string[] steps)
    {
        await Start(level);
        foreach (var step in steps.Select(step => step.Split(' ')))
        {
            Master.Ask($"{step[0]} {step[1]} {Control(0)}").ShouldBe($"{step[0]} 81 0000 {Control(0, step[2])}");
        }

        Operated.Should().HaveCount(operations);
    }

    protected async Task ShouldBeSilent(SubsetLevel level, int index, int operations)
    {
        await Start(level);
        Master.Request($"06 {Control(index)}").ShouldBe("");
        Operated.Should().HaveCount(operations);
    }

    protected async Task ShouldRefuseOnlyTheExcess(SubsetLevel level)
    {
        Options = new() { MaxControlsPerRequest = 2 };
        var two = $"{Group} 17 02 00 {Fields} 00 01 {Fields} 00";
        await Start(level);
        Ask($"03 {two}").ShouldBe($"0000 {two}");
        Ask($"04 {two}").ShouldBe($"0000 {two}");
        Operated.Should().HaveCount(2);

        var three = $"{Group} 17 03 00 {Fields} 00 01 {Fields} 00 02 {Fields}";
        Ask($"03 {three} 00")[2..].ShouldBe($"{three} 08");
        Ask($"05 {three} 00")[2..].ShouldBe($"{three} 08");
        Operated.Select(command => command.Point.Index.Value).Should().Equal(0, 1, 0, 1);
    }
}
