/** What the guesser knows of a language. Costs are in bits: each one halves the odds. */
export interface Language {
  script: "latin" | "alphabet" | "ideographs";
  /** The cost of assuming this language. */
  rarity: number;
  /** Its letters outside ASCII in lower case, the most used first. With ideographs, only the most used. */
  letters: string;
  /** The encodings that it was saved in, the most usual first. */
  encodings: string[];
  /** Spellings that it hardly has, and that text in another code page would show. */
  unlike: RegExp | undefined;
}

const WESTERN = ["windows-1252", "iso-8859-15", "cp850", "macintosh"];
const CENTRAL = ["windows-1250", "iso-8859-2", "cp852", "maccenteuro"];
const BALTIC = ["windows-1257", "iso-8859-13", "iso-8859-4", "iso-8859-10", "cp775"];

const group =
  (script: Language["script"]) =>
  (rarity: number, letters: string, encodings: string[], unlike?: RegExp): Language => ({
    script,
    rarity,
    letters,
    encodings,
    unlike,
  });
const latin = group("latin");
const alphabet = group("alphabet");
const ideographs = group("ideographs");

export const LANGUAGES: Record<string, Language> = {
  // Names and loan words from all over western Europe.
  english: latin(
    0,
    "éüöáäóíñèçãøåúàëôêâïæßîõòìûùœšžý",
    [...WESTERN, "cp437"],
    /ñ(?![aeiou])|õ(?!e)|ã(?![oe])|æ[aeiou ]|[aeiou]æ|[aeou]è|è[aeiou]|[ìòù][a-z]|ø[aeiouí]|ê[aeodk]|[ýš](?![a-z])/g,
  ),
  french: latin(
    1,
    "éèàêçôîâùûœëïü",
    WESTERN,
    /è(?![a-z])|è[aeiou]|[aeu]è[^rmtvs]|ê(?![a-z])|ê[aeioudk]|(?<![a-z])è|ç(?![aou])|(?<!o)ù|ù[a-z]|(?<![aou])ï|à[a-z]/g,
  ),
  german: latin(1, "üäößé", WESTERN),
  spanish: latin(1, "óáíéñúü", WESTERN, /ñ(?![aeiouáéíóú])|(?<![aeiou])ñ|[kw]/g),
  portuguese: latin(1, "ãçáéíóõêúâàô", WESTERN, /õ(?!e)|(?<!nh|[mç])ã(?![oe])|ç(?![aouãõ])|ê[aeodk]|[kwy]/g),
  italian: latin(2, "èàùòéì", WESTERN, /[àèìòù][a-z]|[jkwy]/g),
  catalan: latin(4, "óéàèíçòúïü", WESTERN, /[aeiou]è|è[aeo ]|(?<![aeiou])ï|ò[aeiou]|[kwz]/g),
  swedish: latin(2, "äöåé", WESTERN),
  danish: latin(2, "åøæé", [...WESTERN, "cp865"], /æ[aeiouy ]|[aeiou]æ|[øå][aiouíáé]|[cwz]/g),
  icelandic: latin(6, "ðáíóþæúöýé", WESTERN, /[cwz]|(?<![a-záéíóúýæö])ð|þ /g),
  polish: latin(3, "łąężóśćńź", CENTRAL, /[qvx]|[ćńś][aeiouy]|[ąę][aeiouyjnr]|[aeouy][ąę]/g),
  czech: latin(3, "íáéřěýčžšůúňťďó", CENTRAL, /[qw]|řy|ě[aeiouy]|[aeiouy]ě/g),
  slovak: latin(5, "áíýčúéžťšľóňôäďĺŕ", CENTRAL),
  hungarian: latin(4, "áéóöíőüúű", CENTRAL, /[qw]/g),
  croatian: latin(4, "čšžćđ", CENTRAL, /[qwxy]|ć[^aeiou ]/g),
  romanian: latin(5, "ăţşîâ", CENTRAL, /[kqwy]/g),
  romanianWithCommas: latin(9, "ățșîâ", ["iso-8859-16"], /[kqwy]/g),
  albanian: latin(6, "ëç", ["windows-1252"], /w/g),
  maltese: latin(10, "ħżġċà", ["iso-8859-3"]),
  esperanto: latin(10, "ĝĉŭŝĵĥ", ["iso-8859-3"], /[qwxy]/g),
  // Tones are combining marks in the first, and part of the letter in the second.
  vietnamese: latin(6, "\u0323\u0301\u0309êô\u0300ưđâơàá\u0303íóăùúéè", ["windows-1258"], /[fjwz]/g),
  vietnameseComposed: latin(
    10,
    "đưôàáêạếệảộốớấậịểợờủìóầơâíọữắụềổãửựùởứừúặăỗòẫẻồẽỏằéõũỉẩýễỡĩẵỹẳỳẹèỷỵ",
    ["viscii"],
    /[fjwz]/g,
  ),
  turkish: latin(
    3,
    "ıüşçğöİâî",
    ["windows-1254", "cp857", "iso-8859-3"],
    /[jqwx]|[eiöü][^aeiouöüı ]+ı|(?<![aeıioöuü])ğ|[aeiou]ı|ı[aeiou]/g,
  ),
  lithuanian: latin(6, "šėąųžįūčę", BALTIC, /[qwx]|[ąęų][a-z]/g),
  latvian: latin(6, "āēīšūņļžķģč", BALTIC, /[qwxy]/g),
  estonian: latin(6, "äõüöšž", BALTIC, /[cqwxy]|õ /g),
  russian: alphabet(2, "оеаинтсрвлкмдпуяыьзбгчйжхюшцщфэёъ", [
    "windows-1251",
    "koi8-r",
    "cp866",
    "iso-8859-5",
    "maccyrillic",
    "cp855",
  ]),
  ukrainian: alphabet(4, "оаниівтерскдлумпязьбгчйхжцюєшїфщґ", ["windows-1251", "koi8-u"]),
  bulgarian: alphabet(5, "аеоинтрсвлдкпзмъяубгчцжйщфшхюь", ["windows-1251", "iso-8859-5"]),
  serbian: alphabet(6, "аиоенртсудвкмјплзгбчшцњжћљхфђџќѓѕ", ["windows-1251", "iso-8859-5"]),
  belarusian: alphabet(7, "анірыелкстдвмупяоўзцьбчгйэшхюжфё", ["windows-1251"]),
  greek: alphabet(4, "ατοενιρσπκμηυςλίόάέδγήχωύθφώβξζψϊΐϋΰ", ["windows-1253", "iso-8859-7", "cp737"]),
  hebrew: alphabet(4, "יוהלתמארבנשעםקדחפסכןטצגזךףץ", ["windows-1255", "cp862"]),
  arabic: alphabet(4, "اليمورتنةدبعفسكحقهأجصطخإشزضغذىثئءظآؤیکپگچژ", ["windows-1256", "iso-8859-6"]),
  thai: alphabet(5, "านรอ่กเมง้ัลดยีวไทตสบิหปคแชขใพะจ์ู็ืุำถผโึซฟศณธญษภฐฉฝฤฮๆฎฏ๊๋ฒฑฆฬฌฯ", ["windows-874"]),
  japanese: ideographs(
    2,
    "日本語人年月時間分大中小上下出入力行数字文名前後定設使用表示作成変更追加削除取得読込書新開始終了処理情報確認必要不可能" +
      "無有効合場所在実動指選択値号番内容対象見方法的一会社東京都市区町山田川事業者部品金額円発生失敗正常初期化項目計画面接続保存検索登録",
    ["shift_jis", "euc-jp"],
  ),
  simplifiedChinese: ideographs(
    2,
    "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种事成方多经" +
      "法学如都同现当没动面起看定天分还进好小部其些主理本前开但因只从实日文件数据置设名称号码错误无效输入请户信息取读写选项目录标" +
      "表示使值类型字符加载保存建新删除修改查失败返回参配程序测试内容务器接注释世界姓市公司北京海金额价量备第行列结果始化正已未指式",
    ["gb18030"],
  ),
  traditionalChinese: ideographs(
    3,
    "的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作裡用道行所然家種事成方多經" +
      "法學如都同現當沒動面起看定天分還進好小部其些主理本前開但因只從實日文件數資料置設名稱號碼錯誤無效輸入請戶訊息取讀寫選項目錄標" +
      "表示使值類型字元加載儲存建新刪除修改查失敗傳回參檔案程式測試內容務器接註世界姓市公司北台灣金額價量備第列結果始化正已未指體",
    ["big5"],
  ),
  korean: ideographs(
    3,
    "이다는의에을를하가고지한로서기은사시리도자대인수어정일나스아있으해부적전구상보제니습합용주장들것라요과만성소동내트여우문중" +
      "파설없입력출오류실패경행확선택름번호화면데터값작업추삭변저열읽음모드위치션프그램할된되않안녕세계울국공원명연결버비크",
    ["cp949"],
  ),
};
