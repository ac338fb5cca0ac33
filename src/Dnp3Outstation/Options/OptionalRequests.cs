using Dnp3Outstation.Files;
using Dnp3Outstation.Objects;
using static Dnp3Outstation.Objects.FunctionCode;
using static Dnp3Outstation.Objects.Qualifier;

namespace Dnp3Outstation.Options;

/// <summary>The rows that options add to any request table.</summary>
internal static class OptionalRequests
{
    public const int Combinations = 8;

    /// <summary>The location, the owner's code and the name.</summary>
    public static readonly int[] WritableAttributes = [245, 246, 247];

    /// <summary>A number below <see cref="Combinations"/>, which is 0 if the options add nothing.</summary>
    public static int CombinationOf(OutstationOptions options) =>
        (options.AcceptAttributeWrites ? 1 : 0) | (options.AcceptPatternControls ? 2 : 0) | (options.Files is null ? 0 : 4);

    public static List<RequestRule> Rules(OutstationOptions options)
    {
        List<RequestRule> rules = [];
        if (options.AcceptAttributeWrites)
        {
            rules.AddRange(
                WritableAttributes.Select(number => new RequestRule(Variations.AttributeGroup, number, [Write], [Range8, Range16])));
        }

        // A device that takes a CROB only by select before operate, say, takes a pattern no other way.
        FunctionCode[] controls =
            [.. options.Requests.Rules.Where(rule => rule.Group == Variations.RelayBlockGroup).SelectMany(rule => rule.Functions)
                .Where(function => function is >= Select and <= DirectOperateNoAck).Distinct()];
        if (options.AcceptPatternControls && controls.Length > 0)
        {
            rules.Add(new(Variations.RelayBlockGroup, 2, controls, [Count8, Count16]));
            rules.Add(new(Variations.RelayBlockGroup, 3, controls, [Range8, Range16]));
        }

        if (options.Files is not null)
        {
            rules.Add(new(FileObject.Group, FileObject.Command, [FunctionCode.OpenFile, DeleteFile], [FreeFormat]));
            rules.Add(new(FileObject.Group, FileObject.CommandStatus, [CloseFile, AbortFile], [FreeFormat]));
            rules.Add(new(FileObject.Group, FileObject.Transport, [Read, Write], [FreeFormat]));
            rules.Add(new(FileObject.Group, FileObject.Descriptor, [GetFileInfo], [FreeFormat]));
        }

        return rules;
    }
}
