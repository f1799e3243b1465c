using System.CommandLine;
using AuctionPlatform.Audit;

namespace AuctionPlatform.Cli;

/// <summary>The one key that a bidder, a verification, an audit or a trustee trusts.</summary>
internal sealed class LogKeyFlag(string name, bool isRequired = true)
{
    public Option<string> Option { get; } =
        new(name)
        {
            HelpName = "vkey",
            Required = isRequired,
            Description = "A verifier key that the log has or had, or a file that holds it.",
        };

    public VerifierKey? ReadIfGiven(ParseResult call) => call.GetValue(Option) is null ? null : Read(call);

    public VerifierKey Read(ParseResult call)
    {
        var given = call.GetRequiredValue(Option);
        var isFile = given == InputFiles.StandardInput || File.Exists(given);
        try
        {
            return VerifierKey.Parse(isFile ? InputFiles.ReadText(given, Shell.Of(call)) : given);
        }
        catch (FormatException error)
        {
            var fault = isFile
                ? $"{given} does not hold a verifier key."
                : $"{name} is neither a verifier key nor a file.";
            throw new CommandException($"{fault} {error.Message} 'auction log-key' prints it.");
        }
    }
}
