// JOB PAYROLL  THE WEEKLY PAY REGISTER
// OPTION LINK
// EXEC ASSEMBLY
         TITLE 'WEEKLY PAY REGISTER'
         PRINT NOGEN
* Reads a time card for each employee and prints what they earned.
* Hours over forty are paid at time and a half.
PAYROLL  START 0
         BALR  12,0                Register 12 is the base
         USING *,12
         OPEN  CARDS,REPORT
         COMRG ,                   Point register 1 at the job's date
         MVC   HDATE,0(1)
         PUT   REPORT,HEADING
         PUT   REPORT,COLUMNS
*
NEXT     GET   CARDS               At the /* card, goes to FINISH
         PACK  HOURS,CHOURS
         PACK  RATE,CRATE
         ZAP   PAY,HOURS
         SP    PAY,=P'40.0'        Is there any overtime?
         BP    PREMIUM
         ZAP   PAY,=P'0'
PREMIUM  MP    PAY,=P'5'           Half as much again, in hundredths
         ZAP   WORK,HOURS
         MP    WORK,=P'10'
         AP    PAY,WORK            The hours to be paid, in hundredths
         MP    PAY,RATE            Dollars, to four places
         SRP   PAY,64-2,5          Round to the cent
         AP    TOTAL,PAY
*
         MVC   LNAME,CNAME
         MVC   LHOURS,=X'4020214B20'
         ED    LHOURS,HOURS
         MVC   LRATE,=X'402020214B2020'
         ED    LRATE,RATE
         MVC   LPAY,DOLLARS
         ED    LPAY,PAY+4
         PUT   REPORT,LINE
         MVI   LINE,C' '           Single-space from now on
         B     NEXT
*
FINISH   MVC   TPAY,DOLLARS
         LA    1,TPAY+6            Where the first digit is at worst
         EDMK  TPAY,TOTAL
         BCTR  1,0
         MVI   0(1),C'$'           Float a dollar sign up to it
         PUT   REPORT,TOTALS
         CLOSE CARDS,REPORT
         EOJ
*
CARDS    DTFCD DEVADDR=SYSIPT,IOAREA1=CARD,EOFADDR=FINISH
REPORT   DTFPR DEVADDR=SYSLST,IOAREA1=BUFFER,BLKSIZE=49,CTLCHR=ASA,    X
               WORKA=YES
*
CARD     DS    0CL80
CNAME    DS    CL20                Columns 1-20: name
CHOURS   DS    ZL3                 21-23: hours, as 99.9
         DS    CL1
CRATE    DS    ZL4                 25-28: hourly rate, as 99.99
         DS    CL52
* Each line starts with an ASA character: 1 is a new page, and 0 leaves
* a blank line first.
HEADING  DC    CL41'1WEEKLY PAY REGISTER'
HDATE    DS    CL8
COLUMNS  DC    CL49'0EMPLOYEE             HOURS     RATE    GROSS PAY'
LINE     DC    CL49'0'
LNAME    EQU   LINE+1,20
LHOURS   EQU   LINE+22,5
LRATE    EQU   LINE+29,7
LPAY     EQU   LINE+39,10
TOTALS   DC    CL39'0TOTAL'
TPAY     DS    CL10
BUFFER   DS    CL49
*
DOLLARS  DC    X'4020206B2021204B2020'
HOURS    DS    PL2
RATE     DS    PL3
PAY      DS    PL8
WORK     DS    PL4
TOTAL    DC    PL4'0'
         END   PAYROLL
/*
// EXEC LNKEDT
// EXEC
KEYPUNCH OPERATOR   400 0285
CONSOLE OPERATOR    465 0340
TAPE LIBRARIAN      320 0265
PROGRAMMER          525 0575
SYSTEMS ANALYST     400 0710
/*
/&
