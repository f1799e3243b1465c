using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace AuctionPlatform.Cli;

/// <summary>The command lines that end each <c>--help</c>.</summary>
internal static class Examples
{
    private static readonly ConditionalWeakTable<Command, string[]> ByCommand = [];

    /// <summary>Each example is a whole command line. A test parses them all.</summary>
    public static T WithExamples<T>(this T command, params string[] examples)
        where T : Command
    {
        ByCommand.AddOrUpdate(command, examples);
        return command;
    }

    /// <summary>A group with no examples of its own shows the first of each of its commands.</summary>
    public static IReadOnlyList<string> Of(Command command) =>
        ByCommand.TryGetValue(command, out var examples)
            ? examples
            : [.. command.Subcommands.SelectMany(child => Of(child).Take(1))];

    public static string FullName(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent
            ? $"{FullName(parent)} {command.Name}"
            : "auction";

    public static void AddToHelp(HelpOption option) => option.Action = new HelpThenExamples((HelpAction)option.Action!);

    private sealed class HelpThenExamples(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var exitCode = help.Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var example in Of(parseResult.CommandResult.Command))
            {
                output.WriteLine($"  {example}");
            }

            return exitCode;
        }
    }
}
