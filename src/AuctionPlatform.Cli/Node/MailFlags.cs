using System.CommandLine;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Mail;

namespace AuctionPlatform.Cli;

/// <summary>The mail server, the sender, and the address that links lead to.</summary>
internal sealed class MailFlags
{
    private readonly Option<string?> _smtp = Flags.Text(
        "--smtp",
        "url",
        "The mail server, such as smtp://user:password@mail.example.com:587. Default: AUCTION_SMTP, or no mail"
    );
    private readonly Option<string?> _authorities = Flags.Text(
        "--smtp-ca",
        "file",
        "The PEM certificate of the mail server's private authority. Default: AUCTION_SMTP_CA, or the system's"
    );
    private readonly Option<string?> _from = Flags.Text(
        "--mail-from",
        "address",
        "The sender of mail. Default: AUCTION_MAIL_FROM, or auction@ and the public address's host"
    );
    private readonly Option<string?> _publicUrl = Flags.Text(
        "--public-url",
        "url",
        "Where people reach the console, for links. Default: AUCTION_PUBLIC_URL, or the node's own address"
    );

    public Option[] Options => [_smtp, _authorities, _from, _publicUrl];

    public (MailSettings? Mail, Uri? PublicUrl) Read(ParseResult call, NodeRole role)
    {
        var publicUrl = PublicUrl(call);
        if (Text(call, _smtp, "AUCTION_SMTP") is not { } server)
        {
            return (null, publicUrl);
        }

        if (role == NodeRole.Silo && publicUrl is null)
        {
            throw new CommandException("A silo has no console for its mail to link to, so --smtp needs --public-url.");
        }

        var from = Text(call, _from, "AUCTION_MAIL_FROM");
        return (MailSettings.Parse(server, from, Text(call, _authorities, "AUCTION_SMTP_CA")), publicUrl);
    }

    private static string? Text(ParseResult call, Option<string?> option, string variable) =>
        call.GetValue(option) ?? Shell.Of(call).Variable(variable);

    private Uri? PublicUrl(ParseResult call)
    {
        if (Text(call, _publicUrl, "AUCTION_PUBLIC_URL") is not { } text)
        {
            return null;
        }

        var isUrl = Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url);
        return isUrl && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? url
            : throw new CommandException(
                "The public address (--public-url or AUCTION_PUBLIC_URL) must be a URL such as https://example.com."
            );
    }
}
